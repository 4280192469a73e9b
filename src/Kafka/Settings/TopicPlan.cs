using System.Globalization;
using Confluent.Kafka;
using Confluent.Kafka.Admin;

namespace StreamSurvey.Kafka;

/// <summary>How a missing topic is created. Replication is left to the broker's default.</summary>
internal static class TopicPlan
{
    private static readonly TimeSpan MinimumLogRetention = TimeSpan.FromDays(90);

    /// <summary>The feed alone.</summary>
    public static IReadOnlyList<TopicSpecification> ForSender(TopicNames names)
    {
        // Just above the largest message that Ingest reads, so that a larger one gets a dead letter that says so.
        var feed = Topic(names.Readings, 6, "delete", TimeSpan.FromDays(14));
        feed.Configs["max.message.bytes"] = "9000000";
        return [feed];
    }

    /// <param name="names">The topics' names.</param>
    /// <param name="history">The longest span that a restore reads back.</param>
    public static IReadOnlyList<TopicSpecification> ForServices(TopicNames names, TimeSpan history) =>
    [
        .. ForSender(names),
        Topic(names.Sampled, 16, "delete", history * 3 > MinimumLogRetention ? history * 3 : MinimumLogRetention),
        Topic(names.Bands, 4, "compact", null),
        Topic(names.Slots, 4, "compact,delete", TimeSpan.FromDays(400)),
        Topic(names.Alerts, 1, "compact", null),
        Topic(names.DeadLetters, 1, "delete", TimeSpan.FromDays(30)),
    ];

    /// <summary>What to tell the user of topics that could not be created; null if none was refused for good.</summary>
    public static string? Refusal(IReadOnlyList<TopicSpecification> asked, IReadOnlyList<CreateTopicReport> reports, string bootstrap)
    {
        var refused = reports
            .Where(
                report => KafkaClients.IsRefusal(report.Error) || report.Error.Code is ErrorCode.PolicyViolation or ErrorCode.InvalidConfig
                or ErrorCode.TopicException or ErrorCode.InvalidPartitions or ErrorCode.InvalidRequest)
            .ToList();
        var commands = refused.Select(report => "  " + CreateCommand(asked.Single(topic => topic.Name == report.Topic), bootstrap));
        return refused.Count == 0
            ? null
            : $"The broker would not create missing topics ({refused[0].Error.Reason}). Have them created:\n{string.Join('\n', commands)}";
    }

    private static string CreateCommand(TopicSpecification topic, string bootstrap) =>
        $"kafka-topics.sh --bootstrap-server {bootstrap} --create --topic {topic.Name} --partitions {topic.NumPartitions}"
        + string.Concat(topic.Configs.Select(setting => $" --config {setting.Key}={setting.Value}"));

    private static TopicSpecification Topic(string name, int partitions, string cleanup, TimeSpan? retention) => new()
    {
        Name = name,
        NumPartitions = partitions,
        ReplicationFactor = -1,
        Configs = new()
        {
            ["cleanup.policy"] = cleanup,
            ["retention.ms"] = ((long?)retention?.TotalMilliseconds ?? -1).ToString(CultureInfo.InvariantCulture),
        },
    };
}
