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
    /// <summary>The bound stays under this share of the cut-off, even where many replicates tie.</summary>
    private const float BoundShare = 0.98f;

    private readonly int _rank = Resampler.RankOf(options, options.Replicates);

    /// <summary>The values that may yet be their replicate's maximum, the newest slot's first.</summary>
    private Contenders _contenders;

    /// <summary>Zero until there has been a cut-off.</summary>
    private float _bound;

    /// <summary>The contenders stand for as long as no slot before this one changes.</summary>
    private long _settledEnd = long.MaxValue;

    /// <param name="window">The band's slots, with their tails.</param>
    /// <param name="change">How the window differs from that of the last call.</param>
    /// <param name="least">The cut-off is at least this, which is positive.</param>
    public double Cutoff(ReadOnlySpan<SlotState> window, WindowChange change, double least)
    {
        using var rentedMaxima = new Rented<float>(2 * options.Replicates);
        using var rentedPositions = new Rented<int>(options.Replicates);
        var maxima = rentedMaxima.Span[..options.Replicates];
        var values = rentedMaxima.Span[options.Replicates..];
        var positions = rentedPositions.Span;
        int count = 0;
        if (_bound > 0)
        {
            bool stands = change.From >= _settledEnd;
            _settledEnd = stands ? Math.Max(_settledEnd, change.SettledEnd) : change.SettledEnd;
            count = FindMaxima(window, stands ? change.From : long.MinValue, maxima, values, positions);
        }

        if (_bound == 0 || (count < _rank && _bound > least))
        {
            _bound = 0;
            _settledEnd = long.MaxValue;
            count = FindMaxima(window, long.MinValue, maxima, values, positions);
        }

        double cutoff = count < _rank ? least : Math.Max(least, OrderStatistics.Select(values[..count], _rank));
        RaiseBound(values[..count], cutoff, least);
        return cutoff;
    }

    /// <summary>Aims to leave about half as many replicates again above the bound as the cut-off needs.</summary>
    private void RaiseBound(ReadOnlySpan<float> maxima, double cutoff, double least)
    {
        int wanted = _rank + (_rank / 2) + 8;
        double level = maxima.Length > wanted + (_rank / 4) ? OrderStatistics.Select(maxima, wanted) : 0;
        _bound = Math.Max(_bound, (float)Math.Clamp(level, BoundShare * least, BoundShare * cutoff));
    }

    /// <summary>
    /// Writes the replicates' maxima that are above the bound, and returns how many there are. With no bound, it keeps
    /// no contenders.
    /// </summary>
    /// <param name="window">The band's slots.</param>
    /// <param name="from">Slots from this one on are read from their tails, and the rest from the contenders.</param>
    /// <param name="maxima">Scratch memory for each replicate.</param>
    /// <param name="values">Receives the result, and is as long.</param>
    /// <param name="positions">Scratch memory as long.</param>
    private int FindMaxima(
        ReadOnlySpan<SlotState> window, long from, Span<float> maxima, Span<float> values, Span<int> positions)
    {
        maxima.Clear();
        var earlier = _contenders;
        _contenders = default;
        _contenders.RoomFor(earlier.Count + _rank);
        for (int t = window.Length - 1; t >= 0 && window[t].Slot >= from; t--)
        {
            if (window[t].Fit.Variance > 0)
            {
                OfferTail(window[t], maxima, values, positions);
            }
        }

        OfferEarlier(earlier.Items, start: window.IsEmpty ? long.MaxValue : window[0].Slot, from, maxima);
        earlier.Release();

        // The newest slots were held back from the maxima, so that they would beat nothing.
        var contenders = _contenders.Items;
        for (int i = 0; i < contenders.Length && contenders[i].Slot >= _settledEnd; i++)
        {
            ref float maximum = ref maxima[contenders[i].Replicate];
            maximum = float.MaxNative(maximum, contenders[i].Value);
        }

        return OrderStatistics.Above(maxima, 0, values, positions);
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
        var room = _contenders.RoomFor(found);
        int kept = 0;
        for (int i = 0; i < found; i++)
        {
            var contender = new Contender(slot.Slot, replicates[positions[i]], values[i] / guard);
            room[kept] = contender;
            kept += Offer(contender, maxima);
        }

        _contenders.Count += _bound > 0 ? kept : 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void OfferEarlier(ReadOnlySpan<Contender> earlier, long start, long end, Span<float> maxima)
    {
        var room = _contenders.RoomFor(earlier.Length);
        int kept = 0;
        foreach (ref readonly var contender in earlier)
        {
            if (contender.Slot >= start && contender.Slot < end)
            {
                room[kept] = contender;
                kept += Offer(contender, maxima);
            }
        }

        _contenders.Count += kept;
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
}
