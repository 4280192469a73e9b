using System.Runtime.InteropServices;

namespace StreamSurvey.Readings;

/// <summary>
/// Judges the status codes that have no known meaning by the values beside them. Most are harmless. One that only ever
/// comes with zeros seems to mark them as placeholders.
/// </summary>
/// <param name="judgesAtOnce">Whether to judge by the readings so far, as a stream must.</param>
internal sealed class UnknownCodes(bool judgesAtOnce)
{
    private const int LeastZeros = 4;
    private const int MostCodes = 256;

    /// <summary>Each code's count of zeros, or -1 once it has had another value.</summary>
    private readonly Dictionary<int, int> _zeros = [];
    private int _lastHarmless;

    /// <summary>Whether, by all the readings so far, some code marks placeholders.</summary>
    public bool MarkZeros => _zeros.Values.Any(zeros => zeros >= LeastZeros);

    /// <summary>Takes a reading, and returns whether it must be refused at once.</summary>
    public bool Refuses(int code, double value)
    {
        if (code == _lastHarmless || (_zeros.Count == MostCodes && !_zeros.ContainsKey(code)))
        {
            return false;
        }

        ref var zeros = ref CollectionsMarshal.GetValueRefOrAddDefault(_zeros, code, out _);
        zeros = value != 0 || zeros < 0 ? -1 : Math.Min(zeros + 1, LeastZeros);
        _lastHarmless = zeros < 0 ? code : _lastHarmless;
        return judgesAtOnce && zeros == LeastZeros;
    }
}
