using StreamSurvey.Contracts;
using StreamSurvey.Statistics;

namespace StreamSurvey.Estimator;

/// <summary>
/// A domain's covariance as it stood at one moment. Any thread may read it while the window moves on.
/// </summary>
internal sealed class WindowCovariance(CovarianceSnapshot snapshot, Slot end, SlotGrid grid)
{
    public CovarianceView ToView()
    {
        var values = snapshot.ToMatrix();
        var slots = values.GetLength(0);
        return new([.. Enumerable.Range(0, slots).Select(index => grid.StartOf(end - slots + index))], values);
    }
}
