using Confluent.Kafka;
using StreamSurvey.Contracts;
using StreamSurvey.Estimator;
using StreamSurvey.Ingest;
using StreamSurvey.Kafka;
using StreamSurvey.Readings;

namespace StreamSurvey.Cli;

/// <summary>Reads the feed's newest messages, and tries them against each survey.</summary>
internal static class FeedTrial
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);

    /// <param name="cluster">A broker that has the feed's topic.</param>
    /// <param name="surveys">Those that would read it.</param>
    /// <param name="schemas">The schema registry, if there is one.</param>
    /// <param name="messages">About how many to read, in equal shares from the partitions that hold any.</param>
    /// <param name="clock">Tells which stamps lie too far ahead.</param>
    public static List<CheckFinding> Run(
        KafkaCluster cluster, IReadOnlyList<Survey> surveys, ISchemaSource? schemas, int messages, TimeProvider clock)
    {
        var topic = cluster.Topics.Readings;
        var group = cluster.Clients.Settings.IngestGroup;
        var format = new WireFormat(schemas, clock);
        var findings = new List<CheckFinding>();
        using var reader = cluster.Clients.Reader(group);
        using var patience = new CancellationTokenSource(Patience);
        var tallies = surveys
            .Select(survey => new FeedTally(
                survey, topic, format, clock.GetUtcNow(), new(survey, Learned(cluster, survey, patience.Token))))
            .ToList();
        try
        {
            var filled = Enumerable.Range(0, cluster.PartitionCount(topic))
                .Select(partition => new TopicPartition(topic, partition))
                .Select(place => (Place: place, Bounds: reader.Bounds(place)))
                .Where(each => each.Bounds.High > each.Bounds.Low)
                .ToList();
            if (filled.Count == 0)
            {
                return [new(Severity.Note, topic, "It is empty, so the surveys' input settings were not tried.")];
            }

            var share = (long)Math.Ceiling((double)messages / filled.Count);
            foreach (var (place, bounds) in filled)
            {
                var start = Math.Max(bounds.Low, bounds.High - share);
                findings.AddRange(Try(reader.Read(place, start, bounds.High, patience.Token), tallies));
            }
        }
        catch (OperationCanceledException)
        {
            findings.Add(new(Severity.Note, topic, "Only what could be read in a minute was tried."));
        }
        catch (KafkaException failure)
        {
            var reason = Denials.InSession(failure, group).Error.Reason;
            return [new(Severity.Fails, topic, $"Its messages could not be tried. {reason}")];
        }
        catch (FormatUnavailableException unavailable)
        {
            return [new(Severity.Fails, topic, $"Its messages could not be tried. {unavailable.Message}")];
        }

        return [.. findings, .. tallies.SelectMany(tally => tally.Findings())];
    }

    /// <summary>What a running survey's snapshot says of its meters. Other findings tell of denied rights.</summary>
    private static byte[] Learned(KafkaCluster cluster, Survey survey, CancellationToken patience)
    {
        var topic = cluster.Topics.Snapshots;
        using var reader = cluster.Clients.Reader(cluster.Clients.Settings.EstimateGroup);
        try
        {
            var records = cluster.ListedTopics.Contains(topic)
                ? reader.NewestFirst(cluster.PlaceOf(survey.Name, topic), mostHeld: 4, patience)
                : [];
            return SnapshotParts.Find(survey.Name, records)?.Waypoint.Silence ?? [];
        }
        catch (Exception failure) when (failure is KafkaException or OperationCanceledException)
        {
            return [];
        }
    }

    /// <summary>
    /// Tries one partition's records, up to the first that cannot be read, which is then the finding.
    /// </summary>
    private static List<CheckFinding> Try(IEnumerable<ConsumeResult<byte[]?, byte[]?>> records, List<FeedTally> tallies)
    {
        try
        {
            foreach (var record in records)
            {
                var origin = new Origin(record.Message.Timestamp.UnixTimestampMs, record.Partition, record.Offset);
                tallies.ForEach(tally => tally.Take(record.Message.Value, origin, record.Message.Key));
            }

            return [];
        }
        catch (ConsumeException failure) when (UnreadableBatch.IsCause(failure.Error.Code))
        {
            var batch = failure.ConsumerRecord;
            var text = $"The batch in partition {batch.Partition.Value} at offset {batch.Offset.Value} cannot be read, "
                + "and `run` will skip it. That partition's later messages were not tried.";
            return [new(Severity.Warning, batch.Topic, text, IngestStage.UnreadableRemedy)];
        }
    }
}
