namespace StreamSurvey.Statistics;

/// <summary>The sum over all of a target's meters in one slot, with its pointwise interval.</summary>
/// <param name="Meters">Their number, which may be an estimate.</param>
/// <param name="Estimate">The sum, in the readings' unit.</param>
/// <param name="Lower">The interval's lower end.</param>
/// <param name="Upper">The interval's upper end.</param>
internal readonly record struct SlotTotal(double Meters, double Estimate, double Lower, double Upper);

/// <summary>The pointwise bounds of a band's totals. They are NaN where the number of meters is known.</summary>
internal sealed record TotalBounds(IReadOnlyList<double> Lower, IReadOnlyList<double> Upper);

/// <summary>
/// Keeps the interval of each slot's total where the number of meters is estimated. The mean's interval times that
/// number would leave out the number's own error. Not thread-safe.
/// </summary>
internal sealed class SlotTotals(SlotSums sums, int windowSlots, int spareSlots)
{
    private readonly Column<double> _lowers = new(windowSlots);
    private readonly Column<double> _uppers = new(windowSlots);
    private readonly SharedCurve _lower = new(spareSlots);
    private readonly SharedCurve _upper = new(spareSlots);

    /// <summary>Takes a slot that has changed.</summary>
    public void Take(SlotState slot)
    {
        var total = slot.Wave is { Target.SizeIsEstimated: true } ? sums.Total([slot]) : null;
        _lowers.Set(slot.Position, total?.Lower ?? double.NaN);
        _uppers.Set(slot.Position, total?.Upper ?? double.NaN);
    }

    public TotalBounds Follow(ReadOnlySpan<SlotState> window, WindowChange change) => new(
        _lower.Follow(_lowers.Of(window), change.End, change.From),
        _upper.Follow(_uppers.Of(window), change.End, change.From));
}
