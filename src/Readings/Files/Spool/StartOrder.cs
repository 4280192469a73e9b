using System.Runtime.CompilerServices;

namespace StreamSurvey.Readings;

/// <summary>The order of some readings by start, from a stable radix sort of their indices. It is reused.</summary>
internal sealed class StartOrder
{
    private const int DigitBits = 16;

    private int[] _order = [];
    private int[] _scratch = [];

    public void Sort(ReadOnlySpan<SpooledReading> entries)
    {
        // Starts mostly lie on a grid. Counted in its steps from the earliest, they take one digit and so one pass.
        var (earliest, latest, step) = GridOf(entries);
        Reserve(ref _order, entries.Length);
        if ((latest - earliest) / step < 1 << DigitBits)
        {
            SortByDigit(entries, null, _order, earliest, step);
            return;
        }

        Reserve(ref _scratch, entries.Length);
        SortByDigit(entries, null, _scratch, origin: 0, step: 1);
        SortByDigit(entries, _scratch, _order, origin: 0, step: 1 << DigitBits);
    }

    /// <summary>Copies the items that come at some places of the order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Gather<T>(T[] items, int first, Span<T> gathered)
    {
        var order = _order.AsSpan(first, gathered.Length);
        for (var place = 0; place < order.Length; place++)
        {
            gathered[place] = items[order[place]];
        }
    }

    private static void Reserve(ref int[] indices, int count) =>
        indices = indices.Length >= count ? indices : GC.AllocateUninitializedArray<int>(count);

    /// <summary>The range of the starts, and the greatest common divisor of their differences.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (uint Earliest, uint Latest, uint Step) GridOf(ReadOnlySpan<SpooledReading> entries)
    {
        var last = entries[0].Start;
        var earliest = last;
        var latest = last;
        var step = 0U;
        foreach (ref readonly var entry in entries)
        {
            var gap = entry.Start > last ? entry.Start - last : last - entry.Start;
            while (gap != 0 && gap != step)
            {
                var remainder = step % gap;
                step = gap;
                gap = remainder;
            }

            last = entry.Start;
            earliest = Math.Min(earliest, last);
            latest = Math.Max(latest, last);
        }

        return (earliest, latest, Math.Max(step, 1));
    }

    /// <summary>One pass, by the lowest digit of each start's number of steps from an origin.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SortByDigit(ReadOnlySpan<SpooledReading> entries, int[]? from, int[] to, uint origin, uint step)
    {
        var next = new int[(1 << DigitBits) + 1];
        foreach (ref readonly var entry in entries)
        {
            next[(ushort)((entry.Start - origin) / step) + 1]++;
        }

        for (var digit = 1; digit < next.Length; digit++)
        {
            next[digit] += next[digit - 1];
        }

        for (var place = 0; place < entries.Length; place++)
        {
            var index = from is null ? place : from[place];
            to[next[(ushort)((entries[index].Start - origin) / step)]++] = index;
        }
    }
}
