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
        if (BandPoint.Of(domain.Band, slot, Survey) is not { } at)
        {
            return null;
        }

        var limit = Rule.Above ?? Rule.Below!.Value;
        var side = Rule.Above is null ? "below" : "above";
        var verdict = Rule.Above is null
            ? Finding.Between(fires: at.Upper < limit, resolves: at.Mean >= limit)
            : Finding.Between(fires: at.Lower > limit, resolves: at.Mean <= limit);
        var perKwh = PerKwh(domain.Band, Survey);
        return new(verdict, slot, () => new(
            Invariant($"The mean is {at.Mean:G3} kWh (band {at.Lower:G3} to {at.Upper:G3}), ")
            + Invariant($"{(verdict == true ? "" : "no longer ")}{side} {limit} kWh. ")
            + $"That is {Amount(at.Mean * perKwh)} against {Amount(limit * perKwh)}.",
            new(Figures(at.Mean * perKwh, limit * perKwh))
            {
                ["mean"] = at.Mean,
                ["lower"] = at.Lower,
                ["upper"] = at.Upper,
                ["limit"] = limit,
            }));
    }
}
