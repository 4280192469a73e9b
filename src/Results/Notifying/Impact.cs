using StreamSurvey.Contracts;

namespace StreamSurvey.Results;

/// <summary>What a firing alert says of the load, as its figures give it.</summary>
/// <param name="Sign">-1 for a fall or a silence, 1 for a rise, and 0 for an alert on neither.</param>
/// <param name="Megawatts">How large the change is, or how much is at stake. 0 if that is not known.</param>
/// <param name="Share">The part of its domain that it concerns, from 0 to 1.</param>
/// <param name="IsSilence">Whether it is about readings that are missing.</param>
internal readonly record struct Impact(int Sign, double Megawatts, double Share, bool IsSilence)
{
    /// <summary>A change that is spread evenly is told of the whole population, and not of a large domain.</summary>
    private const double BonusOfAll = 1.25;

    /// <summary>The square of the change over the load, in MW.</summary>
    public double Weight => Megawatts * Share;

    public static Impact Of(AlertMessage alert)
    {
        var figures = alert.Figures;
        if (figures.TryGetValue("differenceMw", out var difference))
        {
            var size = Math.Abs(difference);
            var load = Math.Max(Math.Abs(Figure("actualMw")), Math.Abs(Figure("expectedMw")));
            return new(Math.Sign(difference), size, size == 0 ? 0 : size / Math.Max(size, load), IsSilence: false);
        }

        // A low response says neither where the silence is, nor what it may cost.
        var share = Figure("overdueMeters") > 0 ? Figure("overdueMeters") / Figure("meters") : Figure("share");
        return share > 0 || alert.Rule == AlertRule.LowResponse
            ? new(-1, Math.Abs(Figure("atStakeMw")), share, IsSilence: true)
            : default;

        double Figure(string name) => figures.GetValueOrDefault(name);
    }

    /// <summary>
    /// The alerts, with the one that explains most first. That has many MW, which are a large part of its domain. In a
    /// region's outage the whole population loses as many MW as the region, but they are a smaller part of it.
    /// </summary>
    public static IOrderedEnumerable<AlertMessage> Ranked(IEnumerable<AlertMessage> alerts) => alerts
        .OrderByDescending(alert => Of(alert).Weight * (alert.Domain == DomainDefinition.All ? BonusOfAll : 1))
        .ThenByDescending(alert => Of(alert).Share);
}
