namespace StreamSurvey.Contracts;

/// <summary>
/// Reads back what a survey has published. Thread-safe. Each sequence is read as it is enumerated, and throws
/// <see cref="HistoryUnavailableException"/> if it cannot be completed.
/// </summary>
internal interface IHistorySource
{
    /// <summary>The survey as it is now, which says what rows there should be. Null if it is not known.</summary>
    Survey? Find(string survey);

    /// <summary>The highest revision of each slot that starts in the span, by time and then by domain.</summary>
    IAsyncEnumerable<SlotMessage> SlotsAsync(HistoryQuery query, CancellationToken cancellation);

    /// <summary>The same for periods. There are none for a survey that never had any.</summary>
    IAsyncEnumerable<PeriodMessage> PeriodsAsync(HistoryQuery query, CancellationToken cancellation);

    /// <summary>
    /// The changes of state in the span, after the message of each rule that was firing when the span began.
    /// </summary>
    IAsyncEnumerable<AlertMessage> AlertsAsync(HistoryQuery query, CancellationToken cancellation);
}

/// <param name="Survey">Its name.</param>
/// <param name="From">In UTC.</param>
/// <param name="To">In UTC, and excluded.</param>
/// <param name="Domains">Null means every domain.</param>
internal sealed record HistoryQuery(string Survey, DateTime From, DateTime To, IReadOnlyList<string>? Domains)
{
    public bool Spans(DateTime time) => From <= time && time < To;

    public bool Wants(string domain) => Domains?.Contains(domain) ?? true;
}

/// <summary>The stored messages cannot be read at present. The message says why, and holds no secret.</summary>
internal sealed class HistoryUnavailableException(string message) : Exception(message);
