using System.Runtime.CompilerServices;
using Confluent.Kafka;
using StreamSurvey.Contracts;
using StreamSurvey.Kafka;

namespace StreamSurvey.Results;

/// <summary>
/// Answers requests for the past from the output topics. It does nothing until it is asked, and shares no client or
/// thread with the bands. Each request holds a consumer and one batch, so its caller must bound their number.
/// </summary>
/// <param name="connection">Completes once the broker has answered.</param>
/// <param name="catalog">Tells the domains that are too small to show. Without it, none is.</param>
internal sealed class TopicHistory(Task<KafkaCluster> connection, SurveyCatalog? catalog = null)
    : IHistorySource, IDisposable
{
    /// <summary>
    /// One batch is read at a time, which guards the indexes and leaves the other cores to the bands. A slow client
    /// holds nobody up, since its batch is sent outside this gate.
    /// </summary>
    private readonly SemaphoreSlim _reading = new(1);

    private readonly RowHistory<SlotMessage> _slots = new(MessageJson.Default.SlotMessage);

    private readonly RowHistory<PeriodMessage> _periods = new(MessageJson.Default.PeriodMessage);

    public async IAsyncEnumerable<SlotMessage> SlotsAsync(
        HistoryQuery query, [EnumeratorCancellation] CancellationToken cancellation)
    {
        var rows = ReadAsync((reader, topics) => _slots.Batches(reader, topics.Slots, query), cancellation);
        await foreach (var row in rows.Where(row => Find(row.Survey)?.MayShow(row.Domain, row.Time) ?? true))
        {
            // A row of release 1.0 names no wave, and reads as 0.
            yield return row.Wave == 0 ? row with { Wave = 1 } : row;
        }
    }

    public IAsyncEnumerable<PeriodMessage> PeriodsAsync(HistoryQuery query, CancellationToken cancellation) =>
        ReadAsync((reader, topics) => _periods.Batches(reader, topics.Periods, query), cancellation)
            .Where(row => Find(row.Survey)?.MayShow(row) ?? true);

    public IAsyncEnumerable<AlertMessage> AlertsAsync(HistoryQuery query, CancellationToken cancellation) =>
        ReadAsync((reader, topics) => AlertHistory.Batches(reader, topics.Alerts, query), cancellation);

    public Survey? Find(string survey) => catalog?.Current.FirstOrDefault(each => each.Name == survey);

    public void Dispose() => _reading.Dispose();

    private async IAsyncEnumerable<TRow> ReadAsync<TRow>(
        Func<HistoryReader, TopicNames, IEnumerable<List<TRow>>> read,
        [EnumeratorCancellation] CancellationToken cancellation)
    {
        var cluster = connection.IsCompletedSuccessfully
            ? await connection
            : throw new HistoryUnavailableException("the broker has not answered yet");
        using var reader = new HistoryReader(cluster, cluster.Clients.Rereader(), cancellation);
        using var batches = read(reader, cluster.Topics).GetEnumerator();
        while (await StepAsync(batches.MoveNext, cluster, cancellation))
        {
            foreach (var row in batches.Current)
            {
                yield return row;
            }
        }
    }

    /// <summary>Kafka's calls block, so they get a thread that the web server does not need.</summary>
    private async Task<bool> StepAsync(Func<bool> step, KafkaCluster cluster, CancellationToken cancellation)
    {
        await _reading.WaitAsync(cancellation);
        try
        {
            return await Task.Factory.StartNew(
                step,
                cancellation,
                TaskCreationOptions.LongRunning | TaskCreationOptions.RunContinuationsAsynchronously,
                TaskScheduler.Default);
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            throw new HistoryUnavailableException("the broker has stopped answering");
        }
        catch (Exception failure) when (failure is KafkaException or BrokerRefusedException)
        {
            throw new HistoryUnavailableException(cluster.Clients.Settings.Overrides.Redact(failure.Message));
        }
        finally
        {
            _reading.Release();
        }
    }
}
