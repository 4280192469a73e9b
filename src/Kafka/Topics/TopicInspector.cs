using Confluent.Kafka;
using Confluent.Kafka.Admin;

namespace StreamSurvey.Kafka;

/// <summary>Looks at a plan's topics on the broker, and audits them. It changes nothing.</summary>
internal sealed class TopicInspector(KafkaCluster cluster)
{
    private KafkaSettings Settings => cluster.Clients.Settings;

    /// <summary>At least one finding for each of these topics, which should exist.</summary>
    /// <exception cref="KafkaException">The broker did not answer, or no longer lets us describe a topic.</exception>
    public async Task<List<CheckFinding>> InspectAsync(IEnumerable<PlannedTopic> topics)
    {
        var findings = new List<CheckFinding>();
        var planned = topics.Select(Settings.TopicOverrides.Apply).ToList();
        var settings = await SettingsOfAsync(planned);
        foreach (var topic in planned)
        {
            findings.AddRange(Inspect(topic, settings.GetValueOrDefault(topic.Name)));
        }

        return findings;
    }

    private List<CheckFinding> Inspect(PlannedTopic topic, IReadOnlyDictionary<string, string>? settings)
    {
        var (metadata, brokers) = cluster.Describe(topic.Name);
        if (metadata.Error.Code == ErrorCode.UnknownTopicOrPart)
        {
            const string remedy = "Unless the broker has only just started, the topic was deleted: create it again.";
            return [new(Severity.Fails, topic.Name, "The broker no longer knows it.", remedy)];
        }

        KafkaCluster.ThrowIfError(metadata);
        var replicas = metadata.Partitions.Select(partition => partition.Replicas.Length).DefaultIfEmpty().Min();
        var audit = new TopicAudit(topic, new(metadata.Partitions.Count, replicas, settings), Settings.Bootstrap);
        List<CheckFinding> findings = cluster.Clients.IsEmbedded ? [] : [.. audit.Findings(brokers)];
        if (topic.IfRepartitioned is { } harm && cluster.PlacementCount(topic.Name) != metadata.Partitions.Count)
        {
            var text = $"Its partitions went from {cluster.PlacementCount(topic.Name)} to {metadata.Partitions.Count}. "
                + $"A survey's partition depends on their number, so {harm.Effect}.";
            findings.Add(new(harm.Severity, topic.Name, text, PlacementAudit.Remedy(cluster.Topics)));
        }

        if (settings is null && !cluster.Clients.IsEmbedded)
        {
            var text = $"{audit.Summary()} The broker would not give its settings, so they were not checked.";
            findings.Add(new(Severity.Note, topic.Name, text, "Grant DescribeConfigs on it."));
        }

        return findings.Count > 0 ? findings : [new(Severity.Ok, topic.Name, audit.Summary())];
    }

    /// <summary>The settings of those topics that the broker will give them for.</summary>
    private async Task<Dictionary<string, Dictionary<string, string>>> SettingsOfAsync(List<PlannedTopic> topics)
    {
        if (cluster.Clients.IsEmbedded || topics.Count == 0)
        {
            return [];
        }

        var resources = topics.ConvertAll(topic => new ConfigResource { Type = ResourceType.Topic, Name = topic.Name });
        try
        {
            var options = new DescribeConfigsOptions { RequestTimeout = KafkaClients.RequestTimeout };
            var results = await cluster.Admin.DescribeConfigsAsync(resources, options);
            return results.ToDictionary(result => result.ConfigResource.Name, result => ValuesOf(result.Entries));
        }
        catch (DescribeConfigsException partial)
        {
            return partial.Results
                .Where(report => !report.Error.IsError)
                .ToDictionary(report => report.ConfigResource.Name, report => ValuesOf(report.Entries));
        }
        catch (KafkaException)
        {
            // Some managed clusters do not answer this request at all.
            return [];
        }
    }

    private static Dictionary<string, string> ValuesOf(Dictionary<string, ConfigEntryResult> entries) =>
        entries.ToDictionary(entry => entry.Key, entry => entry.Value.Value);
}
