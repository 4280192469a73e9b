using System.Globalization;

namespace StreamSurvey.Kafka;

/// <summary>What the broker says of an existing topic.</summary>
/// <param name="Partitions">How many it has.</param>
/// <param name="Replicas">The fewest replicas that any partition has.</param>
/// <param name="Settings">Its topic settings; null if the broker would not give them.</param>
internal sealed record TopicFacts(int Partitions, int Replicas, IReadOnlyDictionary<string, string>? Settings)
{
    public bool IsCompacted => HasPolicy("compact");

    /// <summary>How long records are kept. For ever, or unknown, is <see cref="TimeSpan.MaxValue"/>.</summary>
    public TimeSpan Retention => HasPolicy("delete") ? SpanOf(Text(PlannedTopic.RetentionKey)) : TimeSpan.MaxValue;

    /// <summary>The size past which a partition's oldest records are deleted, if there is one.</summary>
    public long? RetainedBytes => HasPolicy("delete") && Number("retention.bytes") is >= 0 and var bytes ? bytes : null;

    /// <summary>Reads a setting in milliseconds, where a negative one stands for ever.</summary>
    public static TimeSpan SpanOf(string? milliseconds) =>
        long.TryParse(milliseconds, CultureInfo.InvariantCulture, out var count)
        && count >= 0 && count < TimeSpan.MaxValue.TotalMilliseconds - 1
            ? TimeSpan.FromMilliseconds(count)
            : TimeSpan.MaxValue;

    public string? Text(string key) => Settings?.GetValueOrDefault(key);

    public long? Number(string key) =>
        long.TryParse(Text(key), CultureInfo.InvariantCulture, out var number) ? number : null;

    private bool HasPolicy(string policy) =>
        Text(PlannedTopic.CleanupKey)?.Contains(policy, StringComparison.OrdinalIgnoreCase) ?? false;
}
