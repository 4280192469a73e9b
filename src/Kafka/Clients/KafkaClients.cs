using Confluent.Kafka;
using Microsoft.Extensions.Logging;

namespace StreamSurvey.Kafka;

/// <summary>Builds every client: our settings, then the user's.</summary>
/// <param name="settings">The deployment.</param>
/// <param name="logger">Takes the client library's own log.</param>
/// <param name="embedded">Whether the broker is the embedded one, which needs short waits to be quick.</param>
internal sealed class KafkaClients(KafkaSettings settings, ILogger logger, bool embedded = false)
{
    /// <summary>How long one request may take before it is tried again.</summary>
    public static readonly TimeSpan RequestTimeout = TimeSpan.FromSeconds(5);

    private volatile Error? _refusal;

    public KafkaSettings Settings => settings;

    public bool IsEmbedded => embedded;

    /// <summary>The broker's last refusal of our credentials, if any.</summary>
    public Error? Refusal => _refusal;

    /// <summary>The latest connection error in words, with secrets blanked.</summary>
    public string? LastError { get; private set; }

    /// <summary>Whether trying again cannot help.</summary>
    public static bool IsRefusal(Error error) => error.Code is ErrorCode.Local_Authentication or ErrorCode.SaslAuthenticationFailed
        or ErrorCode.TopicAuthorizationFailed or ErrorCode.GroupAuthorizationFailed or ErrorCode.ClusterAuthorizationFailed;

    public IAdminClient Admin() => Build(
        new AdminClientBuilder(Config(new() { ["allow.auto.create.topics"] = embedded ? "true" : "false" }))
            .SetLogHandler(OnLog).SetErrorHandler(OnError).Build);

    public ReliableProducer Producer(int lingerMilliseconds = 0) => new(Build(
        new ProducerBuilder<byte[]?, byte[]>(Config(new()
        {
            ["enable.idempotence"] = "true",
            // One request at a time keeps the order on a broker that ignores sequence numbers, too.
            ["max.in.flight.requests.per.connection"] = "1",
            ["message.timeout.ms"] = "0",
            ["partitioner"] = "murmur2_random",
            ["compression.type"] = "zstd",
            ["compression.level"] = "1",
            ["linger.ms"] = $"{lingerMilliseconds}",
            ["queue.buffering.max.kbytes"] = "32768",
            ["dotnet.producer.delivery.report.fields"] = "none",
        })).SetLogHandler(OnLog).SetErrorHandler(OnError).Build));

    /// <summary>A consumer that joins no group and commits nothing: assign it partitions.</summary>
    public IConsumer<byte[]?, byte[]?> Reader() => Build(
        new ConsumerBuilder<byte[]?, byte[]?>(ConsumerConfig(settings.EstimateGroup, commits: false))
            .SetLogHandler(OnLog).SetErrorHandler(OnError).Build);

    /// <summary>A group's member. It commits only the offsets that are stored by hand.</summary>
    public GroupMember Member(string group, string topic, IPartitionOwner owner) => Build(() => new GroupMember(
        new ConsumerBuilder<Ignore, Ignore>(ConsumerConfig(group, commits: true)).SetLogHandler(OnLog).SetErrorHandler(OnError), topic,
        owner));

    private Dictionary<string, string> ConsumerConfig(string group, bool commits) => Config(new()
    {
        ["group.id"] = group,
        ["enable.auto.commit"] = commits ? "true" : "false",
        ["auto.commit.interval.ms"] = "1000",
        ["enable.auto.offset.store"] = "false",
        ["auto.offset.reset"] = "earliest",
        ["enable.partition.eof"] = "true",
        ["partition.assignment.strategy"] = "cooperative-sticky",
        // The embedded broker makes every rebalance last about one session timeout.
        ["session.timeout.ms"] = embedded ? "3000" : "10000",
        ["heartbeat.interval.ms"] = embedded ? "300" : "1000",
        ["fetch.wait.max.ms"] = embedded ? "10" : "100",
        ["fetch.queue.backoff.ms"] = "10",
        ["fetch.error.backoff.ms"] = "100",
        ["queued.max.messages.kbytes"] = "16384",
    });

    private Dictionary<string, string> Config(Dictionary<string, string> config)
    {
        config["bootstrap.servers"] = settings.Bootstrap;
        config["client.id"] = "streamsurvey";
        config["socket.nagle.disable"] = "true";
        config["reconnect.backoff.max.ms"] = "1000";
        foreach (var (key, value) in settings.Overrides.Values)
        {
            config[key] = value;
        }

        return config;
    }

    private TClient Build<TClient>(Func<TClient> build)
    {
        try
        {
            return build();
        }
        catch (Exception failure) when (failure is ArgumentException or InvalidOperationException)
        {
            throw new KafkaSettingsException(
                $"Kafka settings: {settings.Overrides.Redact(failure.Message).TrimEnd('.')}. "
                + $"Check --kafka, --kafka-config and {ClientOverrides.EnvironmentPrefix}* against librdkafka's CONFIGURATION.md.");
        }
    }

    private void OnLog(IClient client, LogMessage entry)
    {
        // CONFWARN: one set of overrides serves producers and consumers. FAIL: the monitor reports outages, once each.
        var routine = entry.Facility is "CONFWARN" or "FAIL" || entry.Level is SyslogLevel.Notice or SyslogLevel.Info;
        var level = routine ? LogLevel.Debug : entry.Level == SyslogLevel.Debug ? LogLevel.Information : LogLevel.Warning;
        if (logger.IsEnabled(level))
        {
            var text = settings.Overrides.Redact(entry.Message);
            Log.Client(logger, level, entry.Facility, text);
        }
    }

    private void OnError(IClient client, Error error)
    {
        if (error.Code != ErrorCode.Local_AllBrokersDown)
        {
            LastError = settings.Overrides.Redact(error.Reason);
        }

        if (IsRefusal(error))
        {
            _refusal = error;
        }
    }
}
