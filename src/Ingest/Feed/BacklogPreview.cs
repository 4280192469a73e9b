using Confluent.Kafka;
using StreamSurvey.Contracts;
using StreamSurvey.Kafka;
using StreamSurvey.Readings;

namespace StreamSurvey.Ingest;

/// <summary>
/// Reads a backlog through once before it is ingested, to learn its <see cref="BacklogOrder"/>. With many surveys that
/// costs little beside the rest, and spares each of them holding the whole backlog before its first band.
/// </summary>
internal sealed class BacklogPreview(KafkaCluster cluster, IReadOnlyList<Survey> surveys, IngestContext context)
{
    private const int LeastSurveys = 4;
    private const int MostRecords = 5_000_000;
    private const int RestFactor = 5;
    private const int WaitMilliseconds = 100;
    private static readonly TimeSpan LongestRead = TimeSpan.FromSeconds(10);

    /// <summary>
    /// A long preview can get the process evicted from its group, and rejoining asks for another. So after each one,
    /// there is none for several times as long as it took.
    /// </summary>
    private DateTimeOffset _restsUntil;

    /// <summary>
    /// Null where it would not pay, or if anything goes wrong. The windows then wait for the backlog, and the ingest
    /// proper meets the fault and reports it.
    /// </summary>
    /// <param name="backlogs">For each partition that has records to read, their first offset and their end.</param>
    /// <param name="stopping">Ends the read.</param>
    public BacklogOrder? Read(IReadOnlyDictionary<int, LogBounds> backlogs, CancellationToken stopping)
    {
        var began = context.Clock.GetUtcNow();
        var records = backlogs.Values.Sum(each => each.High - each.Low);
        if (surveys.Count < LeastSurveys || records is 0 or > MostRecords || began < _restsUntil)
        {
            return null;
        }

        using var reader = cluster.Clients.Reader(cluster.Clients.Settings.IngestGroup);
        var poller = IPoller.For(reader);
        try
        {
            reader.Assign(
                backlogs.Select(each => new TopicPartitionOffset(cluster.Topics.Readings, each.Key, each.Value.Low)));
            return ReadToEnds(poller, backlogs.ToDictionary(each => each.Key, each => each.Value.High), stopping);
        }
        catch (Exception failure) when (failure is KafkaException or FormatUnavailableException)
        {
            return null;
        }
        finally
        {
            poller.Release();
            _restsUntil = began + (RestFactor * (context.Clock.GetUtcNow() - began));
        }
    }

    private BacklogOrder? ReadToEnds(IPoller poller, Dictionary<int, long> ends, CancellationToken stopping)
    {
        var order = new BacklogOrder(surveys, context.Format);
        var now = context.Clock.GetUtcNow().ToUnixTimeSeconds();
        using var limit = new CancellationTokenSource(LongestRead, context.Clock);
        while (ends.Count > 0 && !limit.IsCancellationRequested && !stopping.IsCancellationRequested)
        {
            if (!poller.TryPoll(WaitMilliseconds, out var record))
            {
                continue;
            }

            if (record.Error == ErrorCode.NoError)
            {
                order.Take(record.Payload, record.Partition, record.Offset, now, record.Key);
            }
            else if (!record.IsEnd)
            {
                return null;
            }

            if (record.IsEnd || record.Offset + 1 >= ends.GetValueOrDefault(record.Partition))
            {
                ends.Remove(record.Partition);
            }
        }

        return ends.Count == 0 ? order : null;
    }
}
