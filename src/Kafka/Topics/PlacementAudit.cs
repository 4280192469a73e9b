using System.Text;
using Confluent.Kafka;

namespace StreamSurvey.Kafka;

/// <summary>
/// Finds topics that gained partitions after a survey began to write to them. The count is stored nowhere, so the
/// evidence is a survey whose records lie where a smaller count would put them, and not where they now belong.
/// </summary>
internal static class PlacementAudit
{
    private const int RecordsLookedAt = 16;

    private static readonly TimeSpan PatiencePerTopic = TimeSpan.FromSeconds(10);

    public static string Remedy(TopicNames names) =>
        "Partitions cannot be taken away. "
        + $"To rebuild from the feed, use a new --prefix with --readings-topic {names.Readings}.";

    /// <summary>Audits these topics, which must exist. One that cannot be read gets a note.</summary>
    public static List<CheckFinding> Findings(KafkaCluster cluster, IEnumerable<PlannedTopic> topics)
    {
        var findings = new List<CheckFinding>();
        using var reader = cluster.Clients.Reader();
        foreach (var topic in topics.Where(topic => topic.Access.HasFlag(TopicAccess.Read)))
        {
            using var patience = new CancellationTokenSource(PatiencePerTopic);
            try
            {
                findings.AddRange(MovedSurveys(cluster, reader, topic, patience.Token));
            }
            catch (Exception failure) when (failure is KafkaException or OperationCanceledException)
            {
                const string text = "It could not be read, so an earlier change of its partition count would not show.";
                findings.Add(new(Severity.Note, topic.Name, text));
            }
        }

        return findings;
    }

    private static IEnumerable<CheckFinding> MovedSurveys(
        KafkaCluster cluster, IConsumer<byte[]?, byte[]?> reader, PlannedTopic topic, CancellationToken cancellation)
    {
        var newestOwners = new Dictionary<int, HashSet<string>>();
        foreach (var survey in topic.PlacedSurveys)
        {
            var home = cluster.PlaceOf(survey, topic.Name);
            var former = Enumerable.Range(1, cluster.PlacementCount(topic.Name))
                .Select(count => Placement.PartitionOf(survey, count))
                .Where(partition => partition != home.Partition)
                .FirstOrDefault(partition => NewestOwners(partition).Contains(survey), -1);
            if (former >= 0
                && topic.IfRepartitioned is { } harm
                && reader.FindLast(home, record => OwnerOf(record) == survey, cancellation) is null)
            {
                var text = $"It has gained partitions: the records of {survey} are in partition {former}, "
                    + $"and it now belongs in {home.Partition.Value}, so {harm.Effect}.";
                yield return new(harm.Severity, topic.Name, text, Remedy(cluster.Topics));
            }
        }

        HashSet<string> NewestOwners(int partition)
        {
            if (!newestOwners.TryGetValue(partition, out var owners))
            {
                owners =
                    [.. reader.ReadNewest(new(topic.Name, partition), RecordsLookedAt, cancellation).Select(OwnerOf)];
                newestOwners[partition] = owners;
            }

            return owners;
        }
    }

    /// <summary>A key is a survey's name, or starts with it and a slash.</summary>
    private static string OwnerOf(Message<byte[]?, byte[]?> record) =>
        Encoding.UTF8.GetString(record.Key ?? []).Split('/')[0];
}
