using StreamSurvey.Contracts;
using StreamSurvey.Estimator;
using static System.FormattableString;
using static StreamSurvey.BandPublisher.Megawatts;

namespace StreamSurvey.BandPublisher;

/// <summary>
/// <c>forecast</c>: it fires on the whole band, and resolves on the mean. A slot with no forecast changes nothing,
/// until the window has none left.
/// </summary>
internal sealed class ForecastCondition(AlertRule rule, DomainEstimate domain, Survey survey) : Condition(rule, survey)
{
    protected override Finding? At(Slot slot)
    {
        if (domain.Forecast is not { } forecasts)
        {
            return new(false, slot, () => new("The window has no forecast to compare with.", [])
            {
                Reason = AlertMessage.Removed,
            });
        }

        var forecast = domain.Band.Slots.Contains(slot) ? forecasts[slot - domain.Band.FirstSlot] : double.NaN;
        if (BandPoint.Of(domain.Band, slot, Survey) is not { } at || double.IsNaN(forecast))
        {
            return null;
        }

        var tolerance = Rule.Forecast!.Value;
        var allowed = tolerance * Math.Abs(forecast);

        // A mean seldom comes within a small share of its forecast, so the band's inner half resolves the rule too.
        var isInInnerHalf = forecast >= (at.Lower + at.Mean) / 2 && forecast <= (at.Mean + at.Upper) / 2;
        var judged = at.Widened(domain.Quiet.ShiftAt(slot));
        var verdict = Finding.Between(
            fires: judged.Lower > forecast + allowed || judged.Upper < forecast - allowed,
            resolves: Math.Abs(at.Mean - forecast) <= allowed || isInInnerHalf);
        var side = at.Mean < forecast ? "below" : "above";
        var perKwh = PerKwh(domain.Band, slot, Survey);
        return new(verdict, slot, () => new(
            Invariant($"The mean is {at.Mean:G3} kWh (band {at.Lower:G3} to {at.Upper:G3}), ")
            + (verdict == true ? Invariant($"more than {tolerance * 100:0.#}% {side}") : "in line with")
            + Invariant($" the forecast of {forecast:G3} kWh. ")
            + $"That is {Amount(at.Mean * perKwh)} against {Amount(forecast * perKwh)}.",
            new(Figures(at.Mean * perKwh, forecast * perKwh))
            {
                ["mean"] = at.Mean,
                ["lower"] = at.Lower,
                ["upper"] = at.Upper,
                ["forecast"] = forecast,
                ["tolerance"] = tolerance,
            }));
    }
}
