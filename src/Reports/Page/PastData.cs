using StreamSurvey.Contracts;

namespace StreamSurvey.Reports;

/// <summary>The stored slots and alerts of the days around one. Private to the page. Times are UTC.</summary>
/// <param name="Start">Of the days that were read.</param>
/// <param name="End">Excluded.</param>
/// <param name="DayStart">Of the local day that was asked for.</param>
/// <param name="DayEnd">Excluded.</param>
/// <param name="IntervalSeconds">The slots' length.</param>
/// <param name="Slots">The rows of the domains on show. Their intervals are pointwise.</param>
/// <param name="Alerts">Those of every domain.</param>
/// <param name="Populations">Those of the domains on show.</param>
/// <param name="Zone">The survey's offsets from UTC, over every time shown.</param>
internal sealed record PastData(
    DateTime Start,
    DateTime End,
    DateTime DayStart,
    DateTime DayEnd,
    int IntervalSeconds,
    IReadOnlyList<SlotMessage> Slots,
    IReadOnlyList<AlertMessage> Alerts,
    IReadOnlyList<DomainPopulation> Populations,
    IReadOnlyList<ZonePeriod> Zone)
{
    private const int UsualIntervalSeconds = 1800;

    public static async Task<PastData> ReadAsync(
        IHistorySource source,
        SurveyView view,
        DateTime day,
        IReadOnlyList<string> domains,
        CancellationToken cancellation)
    {
        var zone = new DisplayZone(view.TimeZone);
        var date = zone.ToLocal(day).Date;
        var interval = view.Domains is [var all, ..] ? all.Band.IntervalSeconds : UsualIntervalSeconds;
        var around = DaysAround(interval);
        var query = new HistoryQuery(
            view.Name, zone.ToUtc(date.AddDays(-around)), zone.ToUtc(date.AddDays(around + 1)), domains);
        var slots = await source.SlotsAsync(query, cancellation).ToListAsync(cancellation);
        var alerts = await source.AlertsAsync(query with { Domains = null }, cancellation).ToListAsync(cancellation);

        // If the survey's interval was ever edited, its kWh per slot cannot share an axis. The day's own length wins.
        interval = slots.MinBy(row => (row.Time - day.AddHours(12)).Duration())?.IntervalSeconds ?? interval;
        return new(
            query.From,
            query.To,
            zone.ToUtc(date),
            zone.ToUtc(date.AddDays(1)),
            interval,
            slots.FindAll(row => row.IntervalSeconds == interval),
            alerts,
            [.. domains.SelectMany(view.PopulationsOf)],
            zone.Periods(alerts.Select(alert => alert.Since ?? alert.Time).Append(query.From).Min(), query.To));
    }

    /// <summary>A week in all, or less where slots are very short, and more where they are long.</summary>
    private static int DaysAround(int intervalSeconds) => intervalSeconds switch
    {
        < 300 => 0,
        <= 3600 => 3,
        _ => 30,
    };
}
