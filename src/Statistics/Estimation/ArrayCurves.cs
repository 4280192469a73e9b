namespace StreamSurvey.Statistics;

/// <summary>
/// Curves held in arrays, which are not copied. After changing one, call <see cref="RollingEstimator.Invalidate"/>.
/// </summary>
/// <param name="slots">
/// An array per slot, from slot 0, each with a value per sampled meter. NaN is a missing reading.
/// </param>
public sealed class ArrayCurves(IReadOnlyList<double[]> slots) : ICurves
{
    private readonly IReadOnlyList<double[]> _slots = slots ?? throw new ArgumentNullException(nameof(slots));

    /// <inheritdoc/>
    public ReadOnlySpan<double> At(long slot) => slot >= 0 && slot < _slots.Count ? _slots[(int)slot] : [];
}
