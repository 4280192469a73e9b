using StreamSurvey.Contracts;
using StreamSurvey.Estimator;
using static System.FormattableString;
using static StreamSurvey.BandPublisher.Megawatts;

namespace StreamSurvey.BandPublisher;

/// <summary>
/// <c>change</c>: it fires on the whole band of the paired change, and resolves on the change itself.
/// </summary>
internal sealed class ChangeCondition(AlertRule rule, DomainEstimate domain, Survey survey) : Condition(rule, survey)
{
    protected override Finding? At(Slot slot)
    {
        var changes = domain.Changes[Survey.Grid.SlotsIn(Rule.Change!.Value)];
        if (BandPoint.Of(domain.Band, slot, Survey) is not { } level
            || BandPoint.Of(changes, slot, Survey) is not { } change)
        {
            return null;
        }

        var earlier = level.Mean - change.Mean;
        var direction = change.Mean < 0 ? "fallen" : "risen";
        var allowed = Rule.Tolerance * Math.Abs(earlier);
        var judged = change.Widened(FollowsWork(slot) ? QuietShift.Unknown : domain.Quiet.ShiftAt(slot));
        var verdict = Finding.Between(
            fires: judged.Lower > allowed || judged.Upper < -allowed, resolves: Math.Abs(change.Mean) <= allowed);
        var perKwh = PerKwh(domain.Band, slot, Survey);
        return new(verdict, slot, () => new(
            Invariant($"The mean has {direction} from {earlier:G3} to {earlier + change.Mean:G3} kWh, ")
            + $"and the load from {Amount(earlier * perKwh)} to {Amount(level.Mean * perKwh)}, "
            + Invariant($"{(verdict == true ? "beyond" : "within")} the tolerance of {Rule.Tolerance * 100:0.#}%."),
            new(Figures(level.Mean * perKwh, earlier * perKwh))
            {
                ["change"] = change.Mean,
                ["lower"] = change.Lower,
                ["upper"] = change.Upper,
                ["earlierMean"] = earlier,
                ["tolerance"] = Rule.Tolerance,
            }));
    }

    /// <summary>Whether the slot is compared with one of planned work, whose end is no change to report.</summary>
    private bool FollowsWork(Slot slot) => domain.Quiet.Spans.Length > 0
        && domain.Quiet.Covers(new Lag(Survey, new(Survey), Rule.Change!.Value).Before(slot));
}
