using System.Runtime.CompilerServices;

namespace StreamSurvey.Readings;

/// <summary>
/// A value for each meter of a roster. Listing and clearing cost only as much as the meters met, so that a file for
/// each of many meters does not cost the square of their number.
/// </summary>
internal sealed class PerMeter<T>(int rosterSize)
    where T : struct
{
    private readonly Entry[] _entries = new Entry[rosterSize];
    private readonly List<int> _met = [];

    /// <summary>In the order of their first use.</summary>
    public IReadOnlyList<int> Met => _met;

    public ref T this[int meter]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            ref var entry = ref _entries[meter];
            if (!entry.IsMet)
            {
                Meet(meter);
            }

            return ref entry.Value;
        }
    }

    public bool Has(int meter) => _entries[meter].IsMet;

    public void Clear()
    {
        foreach (var meter in _met)
        {
            _entries[meter] = default;
        }

        _met.Clear();
    }

    private void Meet(int meter)
    {
        _entries[meter].IsMet = true;
        _met.Add(meter);
    }

    private struct Entry
    {
        public T Value;
        public bool IsMet;
    }
}
