namespace StreamSurvey.Kafka;

/// <summary>Where the broker is, and what this deployment's topics and consumer groups are called.</summary>
internal sealed record KafkaSettings
{
    public const string DefaultPrefix = "streamsurvey";

    public required string Bootstrap { get; init; }

    public TopicNames Topics { get; init; } = new(DefaultPrefix);

    /// <summary>The stem of the two consumer groups' names.</summary>
    public string Group { get; init; } = DefaultPrefix;

    public ClientOverrides Overrides { get; init; } = ClientOverrides.None;

    public TopicOverrides TopicOverrides { get; init; } = TopicOverrides.None;

    /// <summary>Where OAUTHBEARER tokens come from, unless the client library gets them itself.</summary>
    public OAuthTokenSource? Tokens { get; init; }

    public string IngestGroup => GroupOf("ingest");

    public string EstimateGroup => GroupOf("estimate");

    public string GroupOf(string role) => $"{Group}.{role}";

    /// <summary>
    /// The default stem. Processes that run the same surveys get the same one, and so share their work. Those that
    /// run other surveys get another, and read the whole feed for themselves.
    /// </summary>
    public static string GroupFor(string prefix, IEnumerable<string> surveys) =>
        $"{prefix}.{Placement.Hash(string.Join('/', surveys.Order(StringComparer.Ordinal))):x8}";
}

/// <summary>The deployment's topics. Only the feed may have a name outside the prefix.</summary>
internal sealed record TopicNames(string Prefix, string? Feed = null)
{
    public string Readings { get; } = Feed ?? $"{Prefix}.readings";

    /// <summary>Whether the user named a feed that is not this deployment's own.</summary>
    public bool HasForeignFeed => Readings != $"{Prefix}.readings";

    public string References { get; } = $"{Prefix}.references";

    public string Sampled { get; } = $"{Prefix}.sampled";

    public string Bands { get; } = $"{Prefix}.bands";

    public string Slots { get; } = $"{Prefix}.slots";

    public string Periods { get; } = $"{Prefix}.periods";

    public string Alerts { get; } = $"{Prefix}.alerts";

    public string Status { get; } = $"{Prefix}.status";

    public string Snapshots { get; } = $"{Prefix}.snapshots";

    public string DeadLetters { get; } = $"{Prefix}.dead-letters";
}
