using Confluent.Kafka;
using Confluent.Kafka.Admin;
using Microsoft.Extensions.Logging;

namespace StreamSurvey.Kafka;

/// <summary>A broker that has answered, and has the topics that were asked for.</summary>
internal sealed class KafkaCluster : IDisposable
{
    private readonly IAdminClient _admin;

    private KafkaCluster(KafkaClients clients)
    {
        Clients = clients;
        _admin = clients.Admin();
    }

    public KafkaClients Clients { get; }

    public TopicNames Topics => Clients.Settings.Topics;

    /// <summary>Makes one attempt.</summary>
    /// <exception cref="KafkaException">The broker did not answer; a later attempt may succeed.</exception>
    /// <exception cref="BrokerRefusedException">It refused the credentials, or to create a topic.</exception>
    public static async Task<KafkaCluster> ConnectAsync(KafkaSettings settings, IReadOnlyList<TopicSpecification> topics, ILogger logger)
    {
        var present = ListTopics(new KafkaClients(settings, logger));
        var embedded = !settings.Overrides.IsSecured && EmbeddedBroker.Answers(settings.Bootstrap);
        var cluster = new KafkaCluster(new KafkaClients(settings, logger, embedded));
        try
        {
            if (!embedded)
            {
                await cluster.CreateAsync([.. topics.Where(topic => !present.Contains(topic.Name))], logger);
            }

            // The embedded broker has no admin API, and makes a topic when it is asked about one.
            foreach (var topic in topics)
            {
                await cluster.AwaitTopicAsync(topic.Name);
            }

            return cluster;
        }
        catch
        {
            cluster.Dispose();
            throw;
        }
    }

    /// <summary>Asks the broker.</summary>
    public int PartitionCount(string topic)
    {
        var metadata = _admin.GetMetadata(topic, KafkaClients.RequestTimeout).Topics.Single();
        return metadata.Error.IsError
            ? throw new KafkaException(new Error(metadata.Error.Code, $"{topic}: {metadata.Error.Reason}"))
            : metadata.Partitions.Count;
    }

    /// <summary>The partition of a topic that holds a survey's records.</summary>
    public TopicPartition PlaceOf(string survey, string topic) => new(topic, Placement.PartitionOf(survey, PartitionCount(topic)));

    public void Dispose() => _admin.Dispose();

    private static HashSet<string> ListTopics(KafkaClients clients)
    {
        using var admin = clients.Admin();
        try
        {
            return [.. admin.GetMetadata(KafkaClients.RequestTimeout).Topics.Select(topic => topic.Topic)];
        }
        catch (KafkaException silence)
        {
            throw clients.Refusal is null
                ? new KafkaException(new Error(silence.Error.Code, clients.LastError ?? silence.Error.Reason))
                : new BrokerRefusedException($"The broker refused the connection: {clients.LastError}. Check the SASL and TLS settings.");
        }
    }

    private async Task CreateAsync(List<TopicSpecification> missing, ILogger logger)
    {
        if (missing.Count == 0)
        {
            return;
        }

        try
        {
            await _admin.CreateTopicsAsync(missing, new CreateTopicsOptions { RequestTimeout = 4 * KafkaClients.RequestTimeout });
            missing.ForEach(topic => Log.TopicCreated(logger, topic.Name, topic.NumPartitions));
        }
        catch (CreateTopicsException outcome)
        {
            if (TopicPlan.Refusal(missing, outcome.Results, Clients.Settings.Bootstrap) is { } refusal)
            {
                throw new BrokerRefusedException(refusal);
            }
        }
    }

    /// <summary>A new topic takes a moment to reach every broker's metadata.</summary>
    private async Task AwaitTopicAsync(string topic)
    {
        for (var attemptsLeft = 50; ; attemptsLeft--)
        {
            try
            {
                _ = PartitionCount(topic);
                return;
            }
            catch (KafkaException young)
                when (attemptsLeft > 0 && young.Error.Code is ErrorCode.UnknownTopicOrPart or ErrorCode.LeaderNotAvailable)
            {
                await Task.Delay(100);
            }
        }
    }
}

/// <summary>The broker said no, and trying again cannot help.</summary>
internal sealed class BrokerRefusedException(string message) : Exception(message);
