using System.Collections.Concurrent;
using Confluent.Kafka;
using Confluent.Kafka.Admin;
using Microsoft.Extensions.Logging;

namespace StreamSurvey.Kafka;

/// <summary>A broker that has answered. Thread-safe.</summary>
internal sealed class KafkaCluster : IDisposable
{
    private readonly ConcurrentDictionary<string, int> _placementCounts = [];
    private readonly Lazy<IAdminClient> _admin;

    /// <summary>Closing the client that first asked takes 0.2 s, for which nothing need wait.</summary>
    private readonly Task _firstClientClosed;
    private volatile string? _feedId;

    private KafkaCluster(KafkaClients clients, Metadata metadata, Task firstClientClosed)
    {
        Clients = clients;
        _admin = new(clients.Admin);
        _firstClientClosed = firstClientClosed;
        Brokers = metadata.Brokers.Count;
        ListedTopics = metadata.Topics.Select(topic => topic.Topic).ToHashSet();
    }

    public KafkaClients Clients { get; }

    /// <summary>On the embedded broker, only its metadata calls work.</summary>
    public IAdminClient Admin => _admin.Value;

    /// <summary>How many brokers there were when it first answered.</summary>
    public int Brokers { get; }

    /// <summary>The topics that existed then, and that we may describe.</summary>
    public IReadOnlySet<string> ListedTopics { get; }

    public TopicNames Topics => Clients.Settings.Topics;

    /// <summary>
    /// The id of the feed's topic at the last <see cref="RefreshFeedIdAsync"/>. A topic that is deleted and created
    /// again gets another. It is null where the broker gives none, as before Kafka 2.8.
    /// </summary>
    public string? FeedId => _feedId;

    /// <summary>Makes one attempt to connect, and changes nothing.</summary>
    /// <exception cref="BrokerUnreachableException">It did not answer; a later attempt may succeed.</exception>
    /// <exception cref="BrokerRefusedException">It refused the connection, or we do not trust it.</exception>
    public static KafkaCluster Open(KafkaSettings settings, ILogger logger)
    {
        var (metadata, closed) = FirstAnswer(new KafkaClients(settings, logger));
        var embedded = !settings.Overrides.IsSecured && EmbeddedBroker.Answers(settings.Bootstrap);
        return new(new KafkaClients(settings, logger, embedded), metadata, closed);
    }

    /// <summary>Makes one attempt to connect, and to create those of the topics that are missing.</summary>
    /// <exception cref="KafkaException">A later attempt may succeed.</exception>
    /// <exception cref="BrokerRefusedException">It refused the connection, or to show or create a topic.</exception>
    public static async Task<KafkaCluster> ConnectAsync(
        KafkaSettings settings, IReadOnlyList<PlannedTopic> topics, ILogger logger)
    {
        var cluster = Open(settings, logger);
        try
        {
            await new TopicSetup(cluster, logger).CreateMissingAsync(topics);
            return cluster;
        }
        catch
        {
            cluster.Dispose();
            throw;
        }
    }

    public static void ThrowIfError(TopicMetadata topic)
    {
        if (topic.Error.IsError)
        {
            throw Denials.OfTopic(topic.Error, "Describe", topic.Topic);
        }
    }

    /// <summary>Asks the broker about a topic. An error of the topic's own is in the answer.</summary>
    public (TopicMetadata Topic, int Brokers) Describe(string topic)
    {
        var metadata = Admin.GetMetadata(topic, KafkaClients.RequestTimeout);
        return (metadata.Topics.Single(), metadata.Brokers.Count);
    }

    /// <summary>Whether we may not describe a topic. The broker then does not say whether it exists.</summary>
    public bool IsHidden(string topic) =>
        !Clients.IsEmbedded && Describe(topic).Topic.Error.Code == ErrorCode.TopicAuthorizationFailed;

    /// <summary>Asks the broker.</summary>
    public int PartitionCount(string topic)
    {
        var metadata = Describe(topic).Topic;
        ThrowIfError(metadata);
        return metadata.Partitions.Count;
    }

    /// <summary>
    /// The partition count that surveys are placed by. It is the first that this process saw, so that a running
    /// survey stays with its records if partitions are added.
    /// </summary>
    public int PlacementCount(string topic) => _placementCounts.GetOrAdd(topic, PartitionCount);

    /// <summary>The partition of a topic that holds a survey's records.</summary>
    public TopicPartition PlaceOf(string survey, string topic) =>
        new(topic, Placement.PartitionOf(survey, PlacementCount(topic)));

    /// <summary>Asks for <see cref="FeedId"/>, and keeps the last one if the broker gives none.</summary>
    public async Task RefreshFeedIdAsync() => _feedId = await IdOfAsync(Topics.Readings) ?? _feedId;

    /// <summary>Asks for a topic's id. Null if the broker gives none, or does not answer.</summary>
    public async Task<string?> IdOfAsync(string topic)
    {
        if (Clients.IsEmbedded)
        {
            return null;
        }

        try
        {
            var options = new DescribeTopicsOptions { RequestTimeout = KafkaClients.RequestTimeout };
            var result = await Admin.DescribeTopicsAsync(TopicCollection.OfTopicNames([topic]), options);
            return result.TopicDescriptions[0].TopicId is { } id
                && (id.MostSignificantBits | id.LeastSignificantBits) != 0
                    ? id.ToString()
                    : null;
        }
        catch (KafkaException)
        {
            // The probe and the audit report a broker that is away and a topic that is gone.
            return null;
        }
    }

    public void Dispose()
    {
        if (_admin.IsValueCreated)
        {
            Admin.Dispose();
        }

        _firstClientClosed.Wait();
    }

    private static (Metadata Metadata, Task Closed) FirstAnswer(KafkaClients clients)
    {
        var admin = clients.Admin();
        try
        {
            var metadata = admin.GetMetadata(KafkaClients.RequestTimeout);
            return (metadata, Task.Factory.StartNew(admin.Dispose, TaskCreationOptions.LongRunning));
        }
        catch (KafkaException silence)
        {
            var fault = clients.Faults.Current ?? new(FaultKind.Unreachable, silence.Error.Reason);
            admin.Dispose();
            throw fault.IsRefusal
                ? new BrokerRefusedException(fault.ToString())
                : new BrokerUnreachableException(fault);
        }
    }
}

/// <summary>No broker answered.</summary>
internal sealed class BrokerUnreachableException(ConnectionFault fault)
    : KafkaException(new Error(ErrorCode.Local_Transport, fault.ToString()))
{
    public ConnectionFault Fault => fault;
}
