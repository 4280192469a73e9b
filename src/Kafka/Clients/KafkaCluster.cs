using System.Diagnostics;
using Confluent.Kafka;
using Confluent.Kafka.Admin;
using Microsoft.Extensions.Logging;

namespace StreamSurvey.Kafka;

/// <summary>A broker that has answered, and has the topics that were asked for.</summary>
internal sealed class KafkaCluster : IDisposable
{
    private static readonly TimeSpan SetUpPatience = TimeSpan.FromSeconds(30);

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
            // The embedded broker has no admin API, and makes a topic when it is asked about one.
            var missing = topics.Where(topic => !present.Contains(topic.Name)).ToList();
            if (!embedded && missing.Count > 0)
            {
                await cluster.CreateAsync(missing, logger);
            }

            using var reader = missing.Count > 0 ? cluster.Clients.Reader() : null;
            foreach (var topic in missing)
            {
                await cluster.AwaitLeadersAsync(topic.Name, reader!);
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
        try
        {
            await _admin.CreateTopicsAsync(missing, new CreateTopicsOptions { RequestTimeout = SetUpPatience });
            missing.ForEach(topic => Log.TopicCreated(logger, topic.Name, topic.NumPartitions));
        }
        catch (CreateTopicsException outcome)
        {
            if (TopicPlan.Refusal(missing, outcome.Results, Clients.Settings.Bootstrap) is { } refusal)
            {
                throw new BrokerRefusedException(refusal);
            }

            if (outcome.Results.Find(report => report.Error.IsError && report.Error.Code != ErrorCode.TopicAlreadyExists) is { } passing)
            {
                throw new KafkaException(new Error(passing.Error.Code, $"{passing.Topic} could not be created: {passing.Error.Reason}"));
            }
        }
    }

    /// <summary>A new topic takes a moment to reach the metadata, and its partitions another to be served.</summary>
    private async Task AwaitLeadersAsync(string topic, IConsumer<byte[]?, byte[]?> reader)
    {
        const int pauseMilliseconds = 200;
        for (var waited = Stopwatch.StartNew(); ; await Task.Delay(pauseMilliseconds))
        {
            try
            {
                for (var partition = PartitionCount(topic) - 1; partition >= 0; partition--)
                {
                    reader.QueryWatermarkOffsets(new(topic, partition), KafkaClients.RequestTimeout);
                }

                return;
            }
            catch (KafkaException young) when (waited.Elapsed < SetUpPatience && !KafkaClients.IsRefusal(young.Error))
            {
                // Asked again after the pause.
            }
        }
    }
}

/// <summary>The broker said no, and trying again cannot help.</summary>
internal sealed class BrokerRefusedException(string message) : Exception(message);
