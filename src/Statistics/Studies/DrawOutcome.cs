namespace StreamSurvey.Statistics;

/// <summary>What a study keeps of a sample that has an estimate in every slot.</summary>
internal sealed record DrawOutcome(int Draw, double[] Mean, double[] Variance, BandOutcome[] Bands)
{
    /// <summary>The codes of its warnings.</summary>
    public string[] Warnings { get; init; } = [];

    public int CensusSlots { get; init; }

    /// <summary>The robust mean and its variance, if they were asked for.</summary>
    public DrawOutcome? Robust { get; init; }
}

/// <summary>How one sample's band stood to the truth.</summary>
internal readonly record struct BandOutcome(bool TooLow, bool TooHigh, double HalfWidth, bool HoldsTotal)
{
    /// <summary>
    /// Differences below this share of a value are rounding. Without the allowance, a census would miss its own mean.
    /// </summary>
    public const double Rounding = 1e-11;

    public static BandOutcome Of(BandEstimate band, double[] truth, int meters)
    {
        var tooLow = false;
        var tooHigh = false;
        double width = 0;
        double total = 0;
        for (var t = 0; t < truth.Length; t++)
        {
            tooLow |= Exceeds(truth[t], band.Upper[t]);
            tooHigh |= Exceeds(band.Lower[t], truth[t]);
            width += band.Upper[t] - band.Lower[t];
            total += truth[t] * meters;
        }

        var holdsTotal = band.Total is { } interval
            && !Exceeds(total, interval.Upper)
            && !Exceeds(interval.Lower, total);
        return new BandOutcome(tooLow, tooHigh, width / 2 / truth.Length, holdsTotal);
    }

    private static bool Exceeds(double value, double bound) => value - bound > Rounding * Math.Abs(bound);
}
