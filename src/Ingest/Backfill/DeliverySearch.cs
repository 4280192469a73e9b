using System.Text;
using Confluent.Kafka;
using StreamSurvey.Contracts;
using StreamSurvey.Kafka;

namespace StreamSurvey.Ingest;

/// <summary>
/// Searches <c>sampled</c> backwards for what each survey was last told of some partitions of the feed, and for
/// the lists of the earlier rosters that this names.
/// </summary>
internal sealed class DeliverySearch(KafkaCluster cluster, IReadOnlyList<Survey> surveys)
{
    /// <summary>
    /// A survey with no word of a partition in so many records is new, and has nothing to catch up on.
    /// </summary>
    private const int MostRecords = 20_000;
    private const int FirstStride = 16;

    /// <summary>Meters are of no interest here, so every one reads as departed.</summary>
    private readonly SampledReader _decoder = new(new Roster([]));
    private readonly RosterLists _lists = new();

    /// <summary>The hashes of today's rosters, whose lists need not be found.</summary>
    private readonly HashSet<string> _current =
        [.. surveys.Select(survey => new RosterList(MeterSpans.Of(survey)).Hash)];

    /// <summary>
    /// For each of the partitions, each survey's last delivery. Null if <c>sampled</c> may not be read.
    /// </summary>
    public Dictionary<int, Delivery?[]>? Find(IReadOnlyList<int> partitions, CancellationToken cancellation)
    {
        var found = partitions.ToDictionary(partition => partition, _ => new Delivery?[surveys.Count]);
        using var reader = cluster.Clients.Reader(cluster.Clients.Settings.IngestGroup);
        try
        {
            var places = surveys.Index().GroupBy(each => cluster.PlaceOf(each.Item.Name, cluster.Topics.Sampled));
            foreach (var placed in places)
            {
                Search(
                    reader,
                    placed.Key,
                    placed.ToDictionary(each => each.Item.Name, each => each.Index),
                    found,
                    cancellation);
            }
        }
        catch (KafkaException denial) when (Denials.IsDenial(denial.Error))
        {
            return null;
        }

        return found;
    }

    private void Search(
        IConsumer<byte[]?, byte[]?> reader,
        TopicPartition place,
        Dictionary<string, int> indices,
        Dictionary<int, Delivery?[]> found,
        CancellationToken cancellation)
    {
        var bounds = reader.Bounds(place);
        var earliest = Math.Max(bounds.Low, bounds.High - MostRecords);
        long end = bounds.High;
        for (long stride = FirstStride; end > Floor(); stride = Math.Min(4 * stride, MostRecords))
        {
            var start = Math.Max(Floor(), end - stride);
            var latest = new Dictionary<(int Partition, int Survey), Delivery>();
            foreach (var record in reader.ReadIntact(place, start, end, cancellation))
            {
                if (indices.TryGetValue(Encoding.UTF8.GetString(record.Message.Key ?? []), out var survey))
                {
                    foreach (var (partition, delivery) in DeliveriesIn(record.Message))
                    {
                        latest[(partition, survey)] = delivery;
                    }
                }
            }

            foreach (var ((partition, survey), delivery) in latest.Where(each => found.ContainsKey(each.Key.Partition)))
            {
                found[partition][survey] ??= delivery;
            }

            end = start;
        }

        // The offset down to which the search must go on, for what it still lacks.
        long Floor()
        {
            var sought = found
                .SelectMany(each => indices.Values.Select(survey => (Partition: each.Key, Last: each.Value[survey])))
                .ToList();
            if (sought.Any(each => LacksList(each.Partition, each.Last)))
            {
                return bounds.Low;
            }

            return sought.Any(each => each.Last is null) ? earliest : end;
        }
    }

    private bool LacksList(int partition, Delivery? delivery) =>
        delivery is not null
        && delivery.Stretches(partition, long.MaxValue).Any(
            stretch => stretch.Tag?.Roster is { } hash && !_current.Contains(hash) && _lists.Find(hash) is null);

    private List<(int Partition, Delivery Delivery)> DeliveriesIn(Message<byte[]?, byte[]?> record)
    {
        if (!_decoder.TryRead(record.Value))
        {
            return [];
        }

        var tag = RosterTag.Read(record.Header(RosterTag.Header));
        _lists.Add(tag);
        return
        [
            .. _decoder.Marks.Index()
                .Where(mark => mark.Item.Delivered is not null)
                .Select(mark => (mark.Index, new Delivery(mark.Item.Delivered!.Value, tag, _lists))),
        ];
    }
}
