using StreamSurvey.Contracts;
using StreamSurvey.Estimator;
using StreamSurvey.Statistics;

namespace StreamSurvey.BandPublisher;

/// <summary>
/// What bands and slots say of a domain's baseline. It is that of the first anomaly rule to watch it.
/// </summary>
internal sealed class ExpectedCurve(SlotVerdict[] verdicts)
{
    /// <summary>
    /// A late reading moves every later expectation a trifle. Rounding to so many significant digits spares most of
    /// those slots a new row.
    /// </summary>
    private const int Digits = 4;

    /// <summary>The earliest slot from which the rule may judge, or null if it does so already.</summary>
    public Slot? LearningUntil => verdicts is [.., { Phase: BaselinePhase.Learning } last] ? new(last.Since) : null;

    /// <summary>Null if no anomaly rule watches the domain.</summary>
    public static ExpectedCurve? Of(SurveySettings survey, DomainEstimate domain) =>
        survey.Alerts.FirstOrDefault(rule => rule.Anomaly is not null && rule.Watches(domain.Name)) is { } first
            ? new(domain.Verdicts[first.Anomaly!.Value])
            : null;

    /// <summary>The expected mean of a slot, by its place in the band. Null where there is none.</summary>
    public double? At(int index)
    {
        var expected = verdicts[index].Expected;
        if (!double.IsNormal(expected))
        {
            return expected == 0 ? 0 : null;
        }

        return Math.Round(expected, Math.Clamp(Digits - 1 - (int)Math.Floor(Math.Log10(Math.Abs(expected))), 0, 15));
    }

    public Curve ToCurve() => [.. Enumerable.Range(0, verdicts.Length).Select(At)];
}
