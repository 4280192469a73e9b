using StreamSurvey.Contracts;
using StreamSurvey.Estimator;
using static System.FormattableString;
using static StreamSurvey.BandPublisher.Megawatts;

namespace StreamSurvey.BandPublisher;

/// <summary><c>above</c> and <c>below</c>: they fire on the whole band, and resolve on the mean.</summary>
internal sealed class LimitCondition(AlertRule rule, DomainEstimate domain, Survey survey) : Condition(rule, survey)
{
    protected override Finding? At(Slot slot)
    {
        var point = Rule.IsInMegawatts
            ? BandPoint.OfTotal(domain.Band, slot, Survey)
            : BandPoint.Of(domain.Band, slot, Survey);
        if (point is not { } at)
        {
            return null;
        }

        var stated = Rule.Above ?? Rule.Below!.Value;
        var perKwh = PerKwh(domain.Band, slot, Survey);
        var (limit, limitMw) = Rule.IsInMegawatts ? (stated / perKwh, stated) : (stated, stated * perKwh);
        var judged = at.Widened(domain.Quiet.ShiftAt(slot));
        var verdict = Rule.Above is null
            ? Finding.Between(fires: judged.Upper < limit, resolves: at.Mean >= limit)
            : Finding.Between(fires: judged.Lower > limit, resolves: at.Mean <= limit);
        var side = (verdict == true ? "" : "no longer ") + (Rule.Above is null ? "below" : "above");
        return new(verdict, slot, () => new(
            Rule.IsInMegawatts
                ? $"The load is {Amount(at.Mean * perKwh)} (band {Amount(at.Lower * perKwh)} to "
                    + Invariant($"{Amount(at.Upper * perKwh)}), {side} {limitMw:0.######} MW.")
                : Invariant($"The mean is {at.Mean:G3} kWh (band {at.Lower:G3} to {at.Upper:G3}), {side} {limit} kWh. ")
                    + $"That is {Amount(at.Mean * perKwh)} against {Amount(limitMw)}.",
            new(Figures(at.Mean * perKwh, limitMw))
            {
                ["mean"] = at.Mean,
                ["lower"] = at.Lower,
                ["upper"] = at.Upper,
                ["limit"] = limit,
            }));
    }
}
