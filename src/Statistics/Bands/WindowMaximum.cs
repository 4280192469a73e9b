using System.Runtime.CompilerServices;

namespace StreamSurvey.Statistics;

/// <summary>
/// One side's cut-off for all slots at once: a quantile, over the replicates, of the largest guarded statistic in the
/// window. What it keeps from step to step saves time, and changes no bit.
/// </summary>
/// <remarks>
/// Values below the cut-off cannot change it, and it moves little in a step, so only those above a bound are kept. So
/// is none that a later slot of its replicate beats, since that slot stays longer. A few hundred are left. If the
/// cut-off falls to the bound, or a slot that may have beaten others is revised, the whole window is read again.
/// </remarks>
internal sealed class WindowMaximum(EstimatorOptions options, Cutoffs cutoffs, BandSide side)
{
    private const double BoundShare = 0.96;

    private readonly int _rank = Resampler.RankOf(options, options.Replicates);

    /// <summary>The values that may yet be their replicate's maximum, the newest slot's first.</summary>
    private Contender[] _contenders = [];
    private Contender[] _spare = [];
    private int _count;

    /// <summary>Zero until there has been a cut-off.</summary>
    private float _bound;

    /// <summary>The contenders stand for as long as no slot before this one changes.</summary>
    private long _settledEnd = long.MaxValue;

    /// <param name="window">The band's slots, with their tails.</param>
    /// <param name="change">How the window differs from that of the last call.</param>
    /// <param name="least">The cut-off is at least this, which is positive.</param>
    public double Cutoff(ReadOnlySpan<SlotState> window, WindowChange change, double least)
    {
        float found = 0;
        if (_bound > 0)
        {
            bool stands = change.From >= _settledEnd;
            _settledEnd = stands ? Math.Max(_settledEnd, change.SettledEnd) : change.SettledEnd;
            found = Scan(window, stands ? change.From : long.MinValue, keeps: true);
        }

        if (_bound == 0 || (found == 0 && _bound > least))
        {
            _bound = 0;
            _settledEnd = long.MaxValue;
            found = Scan(window, long.MinValue, keeps: false);
        }

        double cutoff = Math.Max(least, found);
        _bound = Math.Max(_bound, (float)(BoundShare * cutoff));
        return cutoff;
    }

    /// <summary>The replicates' maximum of rank K, or 0 if that is not above the bound.</summary>
    /// <param name="window">The band's slots.</param>
    /// <param name="from">The slots from this one on are read from their tails, and the rest from the contenders.</param>
    /// <param name="keeps">Whether to keep the contenders for the next call.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private float Scan(ReadOnlySpan<SlotState> window, long from, bool keeps)
    {
        using var rentedMaxima = new Rented<float>(2 * options.Replicates);
        using var rentedPositions = new Rented<int>(options.Replicates);
        var maxima = rentedMaxima.Span[..options.Replicates];
        var values = rentedMaxima.Span[options.Replicates..];
        var positions = rentedPositions.Span;
        maxima.Clear();

        var earlier = _contenders.AsSpan(0, _count);
        (_contenders, _spare) = (_spare, _contenders);
        _count = 0;
        for (int t = window.Length - 1; t >= 0 && window[t].Slot >= from; t--)
        {
            if (window[t].Fit.Variance > 0)
            {
                OfferTail(window[t], maxima, values, positions);
                _count = keeps ? _count : 0;
            }
        }

        OfferEarlier(earlier, start: window.IsEmpty ? long.MaxValue : window[0].Slot, from, maxima);
        if (!keeps)
        {
            return OrderStatistics.Top(maxima, _rank, values, positions).Value;
        }

        // The newest slots were held back from the maxima, so that they would beat nothing.
        var contenders = _contenders.AsSpan(0, _count);
        for (int i = 0; i < contenders.Length && contenders[i].Slot >= _settledEnd; i++)
        {
            ref float maximum = ref maxima[contenders[i].Replicate];
            maximum = float.MaxNative(maximum, contenders[i].Value);
        }

        int count = OrderStatistics.Above(maxima, 0, values, positions);
        return count < _rank ? 0 : OrderStatistics.Select(values[..count], _rank);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void OfferTail(SlotState slot, Span<float> maxima, Span<float> values, Span<int> positions)
    {
        // The margin keeps every value that the rounding of the division could lift above the bound.
        const float Margin = 0.999f;
        var tail = cutoffs.TailOf(slot, side);
        var replicates = tail.Replicates;
        float guard = (float)cutoffs.Guard(slot, side);
        int found = OrderStatistics.Above(tail.Values, _bound * guard * Margin, values, positions);
        var room = RoomFor(found);
        int kept = 0;
        for (int i = 0; i < found; i++)
        {
            room[kept] = new Contender(slot.Slot, replicates[positions[i]], values[i] / guard);
            kept += Offer(room[kept], maxima);
        }

        _count += kept;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void OfferEarlier(ReadOnlySpan<Contender> earlier, long start, long end, Span<float> maxima)
    {
        var room = RoomFor(earlier.Length);
        int kept = 0;
        foreach (ref readonly var contender in earlier)
        {
            if (contender.Slot >= start && contender.Slot < end)
            {
                room[kept] = contender;
                kept += Offer(contender, maxima);
            }
        }

        _count += kept;
    }

    /// <summary>Returns 1 if the value stays a contender, and else 0. Offer the newest slots first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Offer(in Contender contender, Span<float> maxima)
    {
        if (!(contender.Value > _bound))
        {
            return 0;
        }

        if (contender.Slot >= _settledEnd)
        {
            return 1;
        }

        ref float maximum = ref maxima[contender.Replicate];
        int stays = contender.Value > maximum ? 1 : 0;
        maximum = float.MaxNative(maximum, contender.Value);
        return stays;
    }

    private Span<Contender> RoomFor(int more)
    {
        if (_count + more > _contenders.Length)
        {
            var larger = new Contender[(_count + more) * 3 / 2];
            Array.Copy(_contenders, larger, _count);
            _contenders = larger;
        }

        return new Span<Contender>(_contenders, _count, more);
    }

    private readonly record struct Contender(long Slot, int Replicate, float Value);
}
