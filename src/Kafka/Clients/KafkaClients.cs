using Confluent.Kafka;
using Microsoft.Extensions.Logging;

namespace StreamSurvey.Kafka;

/// <summary>Builds every client, and gathers what they report of their connections and deliveries.</summary>
/// <param name="settings">The deployment.</param>
/// <param name="logger">Takes the client library's own log.</param>
/// <param name="embedded">Whether the broker is the embedded one.</param>
internal sealed class KafkaClients(KafkaSettings settings, ILogger logger, bool embedded = false)
{
    /// <summary>How long one request may take before it is tried again.</summary>
    public static readonly TimeSpan RequestTimeout = TimeSpan.FromSeconds(5);

    private readonly ClientConfigs _configs = new(settings, embedded);

    public KafkaSettings Settings => settings;

    public bool IsEmbedded => embedded;

    public ConnectionFaults Faults { get; } = new(TimeProvider.System);

    public DeliveryWatch Deliveries { get; } = new(TimeProvider.System);

    public IAdminClient Admin()
    {
        var builder = new AdminClientBuilder(_configs.Admin()).SetLogHandler(OnLog).SetErrorHandler(OnError);
        if (settings.Tokens is { } tokens)
        {
            builder.SetOAuthBearerTokenRefreshHandler((client, _) => tokens.Supply(client));
        }

        return Build(builder.Build);
    }

    /// <param name="lingerMilliseconds">How long it waits to fill a batch.</param>
    /// <param name="isMostlyIdle">Whether it should wake less often, and so take longer to dispose of.</param>
    public ReliableProducer Producer(int lingerMilliseconds = 0, bool isMostlyIdle = false)
    {
        var faults = new ProducerFaults(Faults);
        var config = _configs.Producer(lingerMilliseconds);
        if (isMostlyIdle)
        {
            config.TryAdd("dotnet.cancellation.delay.max.ms", "500");
        }

        return new(BuildProducer(config, faults), Deliveries, faults);
    }

    public BulkProducer BulkProducer(string topic)
    {
        var faults = new ProducerFaults(Faults);
        var config = Kafka.BulkProducer.Prepare(_configs.Producer(lingerMilliseconds: 1));
        var producer = BuildProducer(config, faults);
        return new(producer, topic, new(Deliveries, faults), ErrorHandler(faults), settings.Tokens);
    }

    /// <summary>
    /// A consumer that joins no group and commits nothing: assign it partitions. One that is kept must be polled now
    /// and then, since that is when it renews its token.
    /// </summary>
    /// <param name="group">The group whose offsets it can look up; by default the estimate group.</param>
    public IConsumer<byte[]?, byte[]?> Reader(string? group = null) =>
        BuildConsumer(ConsumerBuilder(group ?? settings.EstimateGroup, ConsumerKind.Reader));

    /// <summary>A reader that is assigned a partition once, and then follows it. It costs less while idle.</summary>
    /// <param name="group">As for <see cref="Reader"/>.</param>
    public IConsumer<byte[]?, byte[]?> Follower(string? group = null) =>
        BuildConsumer(ConsumerBuilder(group ?? settings.EstimateGroup, ConsumerKind.Follower));

    /// <summary>A reader for long stretches, whose fetches are kept as small as a member's.</summary>
    /// <param name="group">As for <see cref="Reader"/>.</param>
    public IConsumer<byte[]?, byte[]?> Rereader(string? group = null) =>
        BuildConsumer(ConsumerBuilder(group ?? settings.EstimateGroup, ConsumerKind.Rereader));

    /// <summary>A group's member. It commits only the offsets that are stored by hand.</summary>
    public GroupMember Member(string group, string topic, IPartitionOwner owner) =>
        new(ConsumerBuilder(group, ConsumerKind.Member), BuildConsumer, topic, owner);

    private IProducer<byte[]?, byte[]> BuildProducer(Dictionary<string, string> config, ProducerFaults faults)
    {
        var builder = new ProducerBuilder<byte[]?, byte[]>(config)
            .SetLogHandler((client, entry) =>
            {
                faults.Note(entry);
                OnLog(client, entry);
            })
            .SetErrorHandler(ErrorHandler(faults));
        if (settings.Tokens is { } tokens)
        {
            builder.SetOAuthBearerTokenRefreshHandler((client, _) => tokens.Supply(client));
        }

        return Build(builder.Build);
    }

    private Action<IClient, Error> ErrorHandler(ProducerFaults faults) => (client, error) =>
    {
        faults.Note(error);
        OnError(client, error);
    };

    private ConsumerBuilder<byte[]?, byte[]?> ConsumerBuilder(string group, ConsumerKind kind)
    {
        var builder = new ConsumerBuilder<byte[]?, byte[]?>(_configs.Consumer(group, kind))
            .SetLogHandler(OnLog)
            .SetErrorHandler(OnError);
        return settings.Tokens is { } tokens
            ? builder.SetOAuthBearerTokenRefreshHandler((client, _) => tokens.Supply(client))
            : builder;
    }

    /// <summary>A consumer asks for its token only when it is polled, and ours make queries before that.</summary>
    private IConsumer<byte[]?, byte[]?> BuildConsumer(ConsumerBuilder<byte[]?, byte[]?> builder)
    {
        var consumer = Build(builder.Build);
        settings.Tokens?.Supply(consumer);
        return consumer;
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
                $"Kafka settings: {settings.Overrides.RedactRefusal(failure.Message).TrimEnd('.')}. "
                + $"Check --kafka, --kafka-config and {ClientOverrides.EnvironmentPrefix}* "
                + "against librdkafka's CONFIGURATION.md.");
        }
    }

    private void OnLog(IClient client, LogMessage entry)
    {
        if (entry.Level == SyslogLevel.Debug && !settings.Overrides.Values.ContainsKey("debug"))
        {
            return;
        }

        // A connection that the broker closes is logged, but is no error to the client.
        if (entry.Facility == "FAIL" && entry.Level != SyslogLevel.Debug)
        {
            NoteFault(entry.Message[(entry.Message.IndexOf("]: ", StringComparison.Ordinal) + 2)..].Trim());
        }

        var level = LevelOf(entry);
        if (logger.IsEnabled(level))
        {
            var text = settings.Overrides.Redact(entry.Message);
            Log.Client(logger, level, entry.Facility, text);
        }
    }

    private static LogLevel LevelOf(LogMessage entry) => entry switch
    {
        // One set of overrides serves producers and consumers, so each finds some that are not for it.
        { Facility: "CONFWARN" } => LogLevel.Debug,

        // These come with every attempt to connect. The monitor reports an outage and its cause once.
        { Facility: "FAIL" or "SSL" } => LogLevel.Debug,
        { Level: SyslogLevel.Notice or SyslogLevel.Info } => LogLevel.Debug,

        // The user has asked for these, with the setting debug.
        { Level: SyslogLevel.Debug } => LogLevel.Information,
        _ => LogLevel.Warning,
    };

    private void OnError(IClient client, Error error)
    {
        if (error.Code != ErrorCode.Local_AllBrokersDown)
        {
            NoteFault(error.Reason);
        }
    }

    private void NoteFault(string text) => Faults.Note(settings.Overrides.Redact(text));
}
