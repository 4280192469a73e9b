using MathNet.Numerics.Distributions;
using StreamSurvey.Contracts;
using StreamSurvey.Estimator;
using StreamSurvey.Statistics;
using static System.FormattableString;

namespace StreamSurvey.BandPublisher;

/// <summary>What one rule finds in one window.</summary>
/// <param name="Fires">True to fire, false to resolve, and null in between, where either state stands.</param>
/// <param name="Slot">The slot that it looked at.</param>
/// <param name="Explain">Words it. Called only when the state changes.</param>
internal readonly record struct Finding(bool? Fires, Slot Slot, Func<Explanation> Explain);

internal sealed record Explanation(string Message, Dictionary<string, double> Figures, string? Meter = null);

/// <summary>
/// The rules' conditions. A rule fires on the whole band and resolves on the estimate itself; the distance between the
/// two keeps noise from making it flap. Null means that the window has nothing to judge.
/// </summary>
internal static class AlertRules
{
    /// <summary>How far above the minimum the response must climb to resolve.</summary>
    private const double ResponseMargin = 0.02;

    public static Finding? Judge(AlertRule rule, DomainEstimate domain, Survey survey)
    {
        if (Newest(domain.Band, survey) is not { } level)
        {
            return null;
        }

        if (rule.Change is not { } lag)
        {
            return Limit(rule, level);
        }

        return Newest(domain.Changes[survey.Grid.SlotsIn(lag)], survey) is { } change
            ? Change(rule.Tolerance, earlier: level.Mean - change.Mean, change)
            : null;
    }

    /// <summary>Looks at the newest slot that has had time to fill up.</summary>
    public static Finding? LowResponse(Survey survey, DomainEstimate all)
    {
        var index = all.ResponseRate.Count - 1 - Math.Min(survey.SettlingSlots, survey.WindowSlots - 1);
        if (index < 0)
        {
            return null;
        }

        var rate = all.ResponseRate[index];
        var minimum = survey.MinResponse;
        var verdict = Between(
            fires: rate < minimum, resolves: rate >= Math.Min(minimum + ResponseMargin, (1 + minimum) / 2));
        return new(verdict, all.Band.FirstSlot + index, () => new(
            Invariant($"{rate * 100:0.#}% of the sampled meters reported; the minimum is {minimum * 100:0.#}%."),
            new() { ["responseRate"] = rate, ["minResponse"] = minimum }));
    }

    public static Finding DominantMeter(SlotGrid grid, WindowEstimate estimate) => estimate.Dominant is { } found
        ? new(true, grid.SlotOf(found.Time), () => new(
            Invariant($"Meter {found.Meter}, at {found.Value:0.###} kWh, ")
            + Invariant($"makes up {found.VarianceShare * 100:0}% of a slot's variance. Check that reading."),
            new() { ["value"] = found.Value, ["varianceShare"] = found.VarianceShare },
            found.Meter))
        : new(false, estimate.End - 1, () => new("No meter dominates a slot of the last day.", []));

    private static Finding Limit(AlertRule rule, Point at)
    {
        var limit = rule.Above ?? rule.Below!.Value;
        var side = rule.Above is null ? "below" : "above";
        var verdict = rule.Above is null
            ? Between(fires: at.Upper < limit, resolves: at.Mean >= limit)
            : Between(fires: at.Lower > limit, resolves: at.Mean <= limit);
        return new(verdict, at.Slot, () => new(
            Invariant($"The mean is {at.Mean:G3} kWh (band {at.Lower:G3} to {at.Upper:G3}), ")
            + Invariant($"{(verdict == true ? "" : "no longer ")}{side} {limit} kWh."),
            new() { ["mean"] = at.Mean, ["lower"] = at.Lower, ["upper"] = at.Upper, ["limit"] = limit }));
    }

    private static Finding Change(double tolerance, double earlier, Point change)
    {
        var direction = change.Mean < 0 ? "fallen" : "risen";
        var allowed = tolerance * Math.Abs(earlier);
        var verdict = Between(
            fires: change.Lower > allowed || change.Upper < -allowed, resolves: Math.Abs(change.Mean) <= allowed);
        return new(verdict, change.Slot, () => new(
            Invariant($"The mean has {direction} from {earlier:G3} to {earlier + change.Mean:G3} kWh, ")
            + Invariant($"{(verdict == true ? "beyond" : "within")} the tolerance of {tolerance * 100:0.#}%."),
            new()
            {
                ["change"] = change.Mean,
                ["lower"] = change.Lower,
                ["upper"] = change.Upper,
                ["earlierMean"] = earlier,
                ["tolerance"] = tolerance,
            }));
    }

    private static bool? Between(bool fires, bool resolves) => fires || resolves ? fires : null;

    /// <summary>
    /// A young band answers only for the few slots that it has, so a window's worth of them would fire too often by
    /// chance. It is widened to Bonferroni's bound for a whole window.
    /// </summary>
    private static Point? Newest(BandEstimate band, Survey survey)
    {
        if (band.Mean is not [.., var mean] || double.IsNaN(mean))
        {
            return null;
        }

        var reach = band.Mean.Count < survey.WindowSlots
            ? band.StandardError[^1] * Normal.InvCDF(0, 1, 1 - ((1 - survey.Confidence) / 2 / survey.WindowSlots))
            : 0;
        return new(
            band.EndSlot - 1, mean, Math.Min(band.Lower[^1], mean - reach), Math.Max(band.Upper[^1], mean + reach));
    }

    private readonly record struct Point(Slot Slot, double Mean, double Lower, double Upper);
}
