using MathNet.Numerics.Distributions;

namespace StreamSurvey.Statistics;

/// <summary>Reads the slots' tails as multiples of the standard error, for the band and for single slots.</summary>
internal sealed class Cutoffs(EstimatorOptions options)
{
    /// <summary>
    /// A slot whose own cut-off exceeds the normal one by more than this is wild, and is widened by itself.
    /// </summary>
    private const double WildMargin = 1.5;

    private readonly double _normal = -Normal.InvCDF(0, 1, (1 - options.Confidence) / 2);
    private readonly double[] _previous = new double[2];

    private bool IsBootstrap => options.Band == BandKind.Bootstrap;

    /// <summary>
    /// The cut-off for one slot alone. It is never below the normal one: a sample can be skewed by chance, and the
    /// replicates know nothing of an allowance.
    /// </summary>
    public double Pointwise(SlotState slot, BandSide side) =>
        IsBootstrap ? Math.Max(TailOf(slot, side).Cutoff, _normal) : _normal;

    /// <summary>The factor s, at least 1, that confines a wild reading's effect on the band to its own slot.</summary>
    public double Guard(SlotState slot, BandSide side) =>
        IsBootstrap ? Math.Max(1, TailOf(slot, side).Cutoff / (_normal + WildMargin)) : 1;

    /// <summary>
    /// The cut-off for all slots at once: a quantile, over the replicates, of the largest guarded statistic.
    /// </summary>
    public double Simultaneous(ReadOnlySpan<SlotState> window, BandSide side)
    {
        // Values below the cut-off cannot change it, and it moves little in a step. A guess saves time, and a wrong one
        // is redone.
        double guess = 0.95 * _previous[(int)side];
        double cutoff = Simultaneous(window, side, (float)guess);
        bool guessWasBelow = cutoff > 1.001 * guess;
        if (!guessWasBelow)
        {
            cutoff = Simultaneous(window, side, bound: 0);
        }

        _previous[(int)side] = cutoff;
        return cutoff;
    }

    private double Simultaneous(ReadOnlySpan<SlotState> window, BandSide side, float bound)
    {
        using var maxima = new Rented<float>(options.Replicates);
        using var scratch = new Rented<float>(options.Replicates);
        using var positions = new Rented<int>(options.Replicates);
        maxima.Span.Clear();
        double least = _normal;
        foreach (var slot in window)
        {
            if (slot.Fit.Variance > 0)
            {
                var tail = TailOf(slot, side);
                double guard = Guard(slot, side);
                tail.Raise(maxima.Span, (float)guard, bound, scratch.Span, positions.Span);
                least = Math.Max(least, tail.Cutoff / guard);
            }
        }

        int rank = Resampler.RankOf(options, options.Replicates);
        return Math.Max(least, OrderStatistics.Largest(maxima.Span, rank, scratch.Span, positions.Span));
    }

    /// <summary>An estimate that tends to lie high needs a band that reaches low.</summary>
    private Tail TailOf(SlotState slot, BandSide side) =>
        side == BandSide.Upper && IsBootstrap ? slot.Low : slot.High;
}

/// <summary>An edge of a band or of an interval.</summary>
internal enum BandSide
{
    Lower,
    Upper,
}
