namespace StreamSurvey.Dashboard.Tests;

/// <summary>Stored messages in lists, and a broker that can fail after some of them.</summary>
internal sealed class TestHistory : IHistorySource
{
    public List<SlotMessage> Slots { get; } = [];

    public List<AlertMessage> Alerts { get; } = [];

    public int FailsAfter { get; set; } = int.MaxValue;

    public HistoryQuery? LastQuery { get; private set; }

    public IAsyncEnumerable<SlotMessage> SlotsAsync(HistoryQuery query, CancellationToken cancellation) =>
        Serve(query, Slots.Where(row => query.Spans(row.Time) && query.Wants(row.Domain)));

    public IAsyncEnumerable<PeriodMessage> PeriodsAsync(HistoryQuery query, CancellationToken cancellation) =>
        Serve(query, Enumerable.Empty<PeriodMessage>());

    public IAsyncEnumerable<AlertMessage> AlertsAsync(HistoryQuery query, CancellationToken cancellation) =>
        Serve(query, Alerts.Where(alert => query.Spans(alert.Time) && query.Wants(alert.Domain)));

    private IAsyncEnumerable<T> Serve<T>(HistoryQuery query, IEnumerable<T> rows)
    {
        LastQuery = query;
        return rows
            .Select((row, index) => index < FailsAfter ? row : throw new HistoryUnavailableException("it is away"))
            .ToAsyncEnumerable();
    }
}
