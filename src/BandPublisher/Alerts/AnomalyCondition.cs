using StreamSurvey.Contracts;
using StreamSurvey.Estimator;
using StreamSurvey.Statistics;
using static System.FormattableString;
using static StreamSurvey.BandPublisher.Megawatts;

namespace StreamSurvey.BandPublisher;

/// <summary><c>anomaly</c>: it fires while the domain's learned baseline finds an anomaly.</summary>
internal sealed class AnomalyCondition(AlertRule rule, DomainEstimate domain, Survey survey) : Condition(rule, survey)
{
    /// <summary>
    /// A slot that awaited readings was given the benefit of the doubt. It is judged again as the prompt ones come, and
    /// once more when the uploads are in, but not at each of them, since each would be a new chance of a false alert.
    /// </summary>
    protected override IEnumerable<Slot> Revisited(WindowEstimate estimate)
    {
        var uploadSlots = Survey.Grid.SlotsIn(TimeSpan.FromHours(estimate.Panel.Fleet?.DelayHours ?? 0));
        for (var back = Survey.SettlingSlots + (2 * uploadSlots); back > 0; back--)
        {
            if (back <= Survey.SettlingSlots || back >= domain.Due.ProvisionalSlots)
            {
                yield return estimate.End - 1 - back;
            }
        }
    }

    protected override Finding? At(Slot slot)
    {
        if (!domain.Band.Slots.Contains(slot))
        {
            return null;
        }

        var verdict = domain.Verdicts[Rule.Anomaly!.Value][slot - domain.Band.FirstSlot];
        if (verdict.Phase == BaselinePhase.Learning)
        {
            return new(false, slot, () => new("The rule knows too little of the past, and is learning again.", [])
            {
                Reason = AlertMessage.Accepted,
            });
        }

        var fires = verdict.Phase switch
        {
            BaselinePhase.Easing => null,
            BaselinePhase.Quiet => DuringWork(verdict, domain.Quiet.ShiftAt(slot)),
            _ => verdict.Phase == BaselinePhase.Anomalous,
        };
        return double.IsFinite(verdict.Expected) ? new(fires, slot, () => Explain(slot, verdict, fires == true)) : null;
    }

    /// <summary>It fires only on what the work cannot explain, and resolves once the load is halfway back.</summary>
    private static bool? DuringWork(SlotVerdict verdict, QuietShift shift) => Finding.Between(
        fires: verdict.Mean + shift.Most < verdict.LeastUsual || verdict.Mean + shift.Least > verdict.MostUsual,
        resolves: verdict.Mean >= (verdict.LeastUsual + verdict.Expected) / 2
            && verdict.Mean <= (verdict.MostUsual + verdict.Expected) / 2);

    private Explanation Explain(Slot slot, SlotVerdict verdict, bool fires)
    {
        var megawattsPerKwh = PerKwh(domain.Band, slot, Survey);
        var actual = verdict.Mean * megawattsPerKwh;
        var expected = verdict.Expected * megawattsPerKwh;
        var difference = actual - expected;
        var figures = new Dictionary<string, double>(Figures(actual, expected))
        {
            ["mean"] = verdict.Mean,
            ["expected"] = verdict.Expected,
            ["threshold"] = Rule.Anomaly!.Value,
        };
        if (double.IsFinite(verdict.Score))
        {
            figures["score"] = verdict.Score;
        }

        // A share of a load near or below zero says nothing.
        var share = expected > 0 && actual >= 0 && actual < 10 * expected
            ? Invariant($" ({Math.Abs(difference) / expected * 100:0}%)")
            : "";
        var comparison = $"{Amount(actual)}, which is {Amount(Math.Abs(difference))}{share} "
            + $"{(difference < 0 ? "below" : "above")} the expected {Amount(expected)}.";
        var message = verdict.Phase switch
        {
            BaselinePhase.Anomalous => $"The load is {comparison}",
            BaselinePhase.Quiet when fires => $"The load is {comparison} The planned work does not explain that.",
            BaselinePhase.Accepted => Invariant($"After {LoadBaseline.AcceptanceDays} days, the changed load ")
                + $"now counts as usual. It is {comparison}",
            _ => $"The load is back to its pattern. It is {comparison}",
        };
        return new(message, figures)
        {
            Reason = verdict.Phase == BaselinePhase.Accepted ? AlertMessage.Accepted : AlertMessage.Recovered,
        };
    }
}
