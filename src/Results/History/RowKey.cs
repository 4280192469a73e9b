using System.Buffers.Text;
using System.Text;

namespace StreamSurvey.Results;

/// <summary>What the key of a slot or a period tells: it begins with the survey, and ends with the start.</summary>
internal readonly record struct RowKey(string Survey, DateTime Start)
{
    private const int TimeLength = 20;

    /// <summary>Null for a key of any other shape, which is someone else's.</summary>
    public static RowKey? Read(ReadOnlySpan<byte> key)
    {
        var slash = key.IndexOf((byte)'/');
        if (slash < 0 || key.Length <= slash + TimeLength || key[^1] != 'Z')
        {
            return null;
        }

        // The fast parser takes only the round-trip form, which has seven decimals.
        Span<byte> time = stackalloc byte[TimeLength + 8];
        key[^TimeLength..^1].CopyTo(time);
        ".0000000Z"u8.CopyTo(time[(TimeLength - 1)..]);
        return Utf8Parser.TryParse(time, out DateTime start, out _, 'O')
            ? new(Encoding.UTF8.GetString(key[..slash]), start)
            : null;
    }
}
