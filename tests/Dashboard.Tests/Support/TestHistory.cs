using System.Runtime.CompilerServices;

namespace StreamSurvey.Dashboard.Tests;

/// <summary>Stored messages in lists, and a broker that can fail after some of them.</summary>
internal sealed class TestHistory : IHistorySource
{
    public Survey Survey { get; set; } = new()
    {
        Name = "town",
        PopulationSize = 4000,
        Sample = new(["a", "b"], [0.5, 0.5]),
        TimeZone = "Europe/London",
        Domains = [new("tariff=ToU", [0])],
        Periods =
        [
            new() { Name = "1h", Length = TimeSpan.FromHours(1) },
            new() { Name = "1d", Length = TimeSpan.FromDays(1) },
            new() { Name = "night", From = TimeSpan.FromHours(23), To = TimeSpan.FromHours(7) },
        ],
    };

    public List<SlotMessage> Slots { get; } = [];

    public List<PeriodMessage> Periods { get; } = [];

    public List<AlertMessage> Alerts { get; } = [];

    public int FailsAfter { get; set; } = int.MaxValue;

    public HistoryQuery? LastQuery { get; private set; }

    /// <summary>Is awaited as each reading begins.</summary>
    public Func<CancellationToken, Task> Reading { get; set; } = _ => Task.CompletedTask;

    public Survey? Find(string survey) => Survey;

    public IAsyncEnumerable<SlotMessage> SlotsAsync(HistoryQuery query, CancellationToken cancellation) =>
        Serve(query, Slots.Where(row => query.Spans(row.Time) && query.Wants(row.Domain)), cancellation);

    public IAsyncEnumerable<PeriodMessage> PeriodsAsync(HistoryQuery query, CancellationToken cancellation) =>
        Serve(query, Periods.Where(row => query.Spans(row.Start) && query.Wants(row.Domain)), cancellation);

    public IAsyncEnumerable<AlertMessage> AlertsAsync(HistoryQuery query, CancellationToken cancellation) =>
        Serve(query, Alerts.Where(alert => query.Spans(alert.Time) && query.Wants(alert.Domain)), cancellation);

    private async IAsyncEnumerable<T> Serve<T>(
        HistoryQuery query, IEnumerable<T> rows, [EnumeratorCancellation] CancellationToken cancellation)
    {
        LastQuery = query;
        await Reading(cancellation);
        foreach (var (index, row) in rows.Index())
        {
            yield return index < FailsAfter ? row : throw new HistoryUnavailableException("it is away");
        }
    }
}
