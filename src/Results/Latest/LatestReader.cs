using System.Text;
using Confluent.Kafka;
using StreamSurvey.Contracts;
using StreamSurvey.Kafka;
using Record = Confluent.Kafka.Message<byte[]?, byte[]?>;

namespace StreamSurvey.Results;

/// <summary>Reads the ends of the topics that the page shows, and then follows them. One thread.</summary>
internal sealed class LatestReader : IDisposable
{
    /// <summary>Bands are large, so they are read back in short strides.</summary>
    private const int LongestStride = 256;

    private readonly TopicNames _topics;
    private readonly IConsumer<byte[]?, byte[]?> _follower;

    /// <param name="cluster">The broker.</param>
    /// <param name="group">One that this process has the right to. It is not joined.</param>
    /// <param name="surveys">Those to read.</param>
    /// <param name="cancellation">Ends the first reading.</param>
    public LatestReader(
        KafkaCluster cluster, string group, IReadOnlyList<Survey> surveys, CancellationToken cancellation)
    {
        _topics = cluster.Topics;
        Surveys = surveys.ToDictionary(survey => survey.Name, survey => new LatestMessages(survey));
        using var reader = cluster.Clients.Reader(group);
        var starts = new List<TopicPartitionOffset>();
        foreach (var topic in (string[])[_topics.Bands, _topics.Alerts, _topics.Status])
        {
            foreach (var placed in surveys.GroupBy(survey => cluster.PlaceOf(survey.Name, topic)))
            {
                // Whatever is written from here on comes again, in its order.
                starts.Add(new(placed.Key, reader.Bounds(placed.Key).High));
                var records = topic == _topics.Alerts
                    ? reader.ReadAll(placed.Key, cancellation)
                    : Newest(reader.NewestFirst(placed.Key, LongestStride, cancellation), KeysOf(placed, topic));
                foreach (var record in records)
                {
                    Take(topic, record);
                }
            }
        }

        _follower = cluster.Clients.Follower(group);
        _follower.Assign(starts);
    }

    /// <summary>By name. The caller may replace an entry.</summary>
    public Dictionary<string, LatestMessages> Surveys { get; }

    /// <summary>Takes a record, if one comes in time.</summary>
    public bool TryRead(int waitMilliseconds)
    {
        var record = _follower.Consume(waitMilliseconds);
        if (record is { IsPartitionEOF: false })
        {
            Take(record.Topic, record.Message);
        }

        return record is not null;
    }

    public void Dispose() => _follower.Dispose();

    /// <summary>The newest record of each key, back to where all of the wanted keys have one.</summary>
    private static IEnumerable<Record> Newest(IEnumerable<Record> newestFirst, HashSet<string> wanted)
    {
        foreach (var record in newestFirst.DistinctBy(KeyOf))
        {
            yield return record;
            if (wanted.Remove(KeyOf(record)) && wanted.Count == 0)
            {
                break;
            }
        }
    }

    private static string KeyOf(Record record) => Encoding.UTF8.GetString(record.Key ?? []);

    private HashSet<string> KeysOf(IEnumerable<Survey> surveys, string topic) => topic == _topics.Bands
        ? [.. surveys.SelectMany(survey => survey.DomainNames.Select(domain => $"{survey.Name}/{domain}"))]
        : [.. surveys.Select(survey => survey.Name)];

    private void Take(string topic, Record record)
    {
        var key = KeyOf(record).Split('/', 2);
        if (Surveys.TryGetValue(key[0], out var latest))
        {
            var rest = key is [_, var part] ? part : "";
            Surveys[key[0]] = topic == _topics.Bands ? latest.WithBand(rest, record)
                : topic == _topics.Alerts ? latest.WithAlert(record)
                : latest.WithStatus(rest, record);
        }
    }
}
