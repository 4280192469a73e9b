using System.Globalization;

namespace StreamSurvey.Kafka;

/// <summary>The librdkafka settings of each kind of client: ours, and then the user's.</summary>
/// <param name="settings">The deployment.</param>
/// <param name="embedded">Whether the broker is the embedded one, which needs short waits to be quick.</param>
internal sealed class ClientConfigs(KafkaSettings settings, bool embedded)
{
    private bool UsesClassicGroups => !settings.Overrides.Values.GetValueOrDefault("group.protocol", "classic")
        .Equals("consumer", StringComparison.OrdinalIgnoreCase);

    public Dictionary<string, string> Admin() =>
        Complete(new() { ["allow.auto.create.topics"] = embedded ? "true" : "false" });

    public Dictionary<string, string> Producer(int lingerMilliseconds)
    {
        var config = Complete(new()
        {
            ["enable.idempotence"] = "true",

            // One request at a time keeps the order even on a broker that ignores sequence numbers.
            ["max.in.flight.requests.per.connection"] = "1",
            ["message.timeout.ms"] = "0",
            ["partitioner"] = "murmur2_random",
            ["compression.type"] = "zstd",
            ["compression.level"] = "1",
            ["linger.ms"] = lingerMilliseconds.ToString(CultureInfo.InvariantCulture),
            ["queue.buffering.max.kbytes"] = "8192",
            ["dotnet.producer.delivery.report.fields"] = "none",

            // A topic that is deleted under us must not come back with the broker's defaults.
            ["allow.auto.create.topics"] = embedded ? "true" : "false",
        });

        // The client tells why it is retrying a delivery only in this log, which is silent while all is well.
        config["debug"] = config.GetValueOrDefault("debug") is { Length: > 0 } asked ? $"{asked},broker" : "broker";
        return config;
    }

    /// <param name="group">The consumer group.</param>
    /// <param name="kind">What it is for.</param>
    public Dictionary<string, string> Consumer(string group, ConsumerKind kind)
    {
        var isMember = kind == ConsumerKind.Member;
        var fetchWait = kind == ConsumerKind.Follower ? "2000" : "100";
        var config = new Dictionary<string, string>
        {
            ["group.id"] = group,
            ["group.protocol"] = "classic",
            ["enable.auto.commit"] = isMember ? "true" : "false",
            ["auto.commit.interval.ms"] = "1000",
            ["enable.auto.offset.store"] = "false",
            ["auto.offset.reset"] = "earliest",
            ["enable.partition.eof"] = "true",

            // Without this, a batch that was damaged on a disk would give wrong readings.
            ["check.crcs"] = "true",
            ["fetch.wait.max.ms"] = embedded ? "10" : fetchWait,
            ["fetch.queue.backoff.ms"] = "10",
            ["fetch.error.backoff.ms"] = "100",

            // The client also limits a fetch to this size. A batch that is larger still comes.
            ["queued.max.messages.kbytes"] = "1024",
        };
        if (isMember || kind == ConsumerKind.Rereader)
        {
            // A fetch is unpacked whole, and compressed readings then take some 40 times its size.
            config["max.partition.fetch.bytes"] = "65536";
        }

        if (isMember)
        {
            // The window waits for new partitions, so the group must soon see them.
            config["topic.metadata.refresh.interval.ms"] = "2000";
        }

        // Under KIP-848 the broker decides these three, and the client refuses them.
        if (UsesClassicGroups)
        {
            config["partition.assignment.strategy"] = "cooperative-sticky";

            // The embedded broker makes every rebalance last about one session timeout.
            config["session.timeout.ms"] = embedded ? "3000" : "10000";
            config["heartbeat.interval.ms"] = embedded ? "300" : "1000";
        }

        return Complete(config);
    }

    private Dictionary<string, string> Complete(Dictionary<string, string> config)
    {
        config["bootstrap.servers"] = settings.Bootstrap;
        config["client.id"] = "streamsurvey";
        config["socket.nagle.disable"] = "true";
        config["reconnect.backoff.max.ms"] = "1000";

        // Azure Event Hubs closes a connection that has been idle for four minutes.
        config["metadata.max.age.ms"] = "180000";
        config["socket.keepalive.enable"] = "true";
        config.TryAdd("topic.metadata.refresh.interval.ms", "60000");
        foreach (var (key, value) in settings.Overrides.Values)
        {
            config[key] = value;
        }

        return config;
    }
}

internal enum ConsumerKind
{
    /// <summary>Joins a group, and commits.</summary>
    Member,

    /// <summary>Is assigned partitions, and makes queries.</summary>
    Reader,

    /// <summary>Reads long stretches beside other work, and so in little memory.</summary>
    Rereader,

    /// <summary>Stays at a partition's end. Its idle fetches last long, and would hold up any other call.</summary>
    Follower,
}
