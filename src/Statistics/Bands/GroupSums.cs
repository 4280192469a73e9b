using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using static StreamSurvey.Statistics.ResidualTotals;

namespace StreamSurvey.Statistics;

/// <summary>
/// The summed residuals of each group of four consecutive slots. The groups of one window lie together, so its total
/// reads one short run of memory. They take as much memory as the residuals, so only a small domain has them.
/// </summary>
internal sealed class GroupSums
{
    private const int Lanes = 4;

    private readonly double[] _sums;

    /// <summary>The doubles that a group takes: its residuals, in whole vectors.</summary>
    private readonly int _stride;

    /// <summary>The groups whose first slots are alike modulo 4 have a ring of this many places.</summary>
    private readonly int _places;

    /// <summary>The groups of the window that start before this slot are up to date.</summary>
    private long _summedEnd = long.MinValue;

    public GroupSums(int residualCount, int windowSlots)
    {
        ResidualCount = residualCount;
        _stride = (residualCount + Lanes - 1) / Lanes * Lanes;
        _places = (windowSlots / Group) + 1;
        _sums = new double[Group * _places * _stride];
    }

    public int ResidualCount { get; }

    /// <summary>Forgets the groups that hold a slot, or a later one.</summary>
    public void ForgetFrom(long slot) => _summedEnd = Math.Min(_summedEnd, slot - Group + 1);

    /// <summary>Writes the sum of a window's residuals, with the bits of <see cref="Add"/>.</summary>
    public void Write(ReadOnlySpan<SlotState> window, Span<double> sums)
    {
        long start = window[0].Slot;
        for (int t = (int)(Math.Max(_summedEnd, start) - start); t + Group <= window.Length; t++)
        {
            var group = _sums.AsSpan(((RingOf(start + t) * _places) + PlaceOf(start + t)) * _stride, ResidualCount);
            group.Clear();
            Add(group, window.Slice(t, Group));
        }

        _summedEnd = start + window.Length - Group + 1;
        var ring = _sums.AsSpan(RingOf(start) * _places * _stride, _places * _stride);
        int groups = window.Length / Group;
        int beforeWrap = Math.Min(groups, _places - PlaceOf(start));
        Span<double> padded = stackalloc double[_stride];
        AddRows(padded, ring.Slice(PlaceOf(start) * _stride, beforeWrap * _stride));
        AddRows(padded, ring[..((groups - beforeWrap) * _stride)]);
        padded[..sums.Length].CopyTo(sums);
        Add(sums, window[(groups * Group)..]);
    }

    private static int RingOf(long slot) => (int)(slot & (Group - 1));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddRows(Span<double> sums, ReadOnlySpan<double> rows)
    {
        var targets = MemoryMarshal.Cast<double, Vector256<double>>(sums);
        var sources = MemoryMarshal.Cast<double, Vector256<double>>(rows);
        for (int lane = 0; lane < targets.Length; lane++)
        {
            var sum = targets[lane];
            for (int at = lane; at < sources.Length; at += targets.Length)
            {
                sum += sources[at];
            }

            targets[lane] = sum;
        }
    }

    private int PlaceOf(long slot)
    {
        int rest = (int)((slot - RingOf(slot)) / Group % _places);
        return rest < 0 ? rest + _places : rest;
    }
}
