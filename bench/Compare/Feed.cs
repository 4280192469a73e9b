using System.Buffers;
using System.Text;
using Microsoft.Extensions.Logging.Abstractions;
using StreamSurvey.Contracts;
using StreamSurvey.Kafka;
using StreamSurvey.Readings;

namespace StreamSurvey.Compare;

/// <summary>A generated feed, on an embedded broker of its own or in new topics of a real one.</summary>
internal sealed class Feed : IDisposable
{
    public const long FirstSlot = 754_512;
    public const int HalfHour = 1800;

    private const string BootstrapVariable = "STREAMSURVEY_TEST_BOOTSTRAP";

    /// <summary>Null on a real broker.</summary>
    private readonly EmbeddedBroker? _broker;
    private readonly ReliableProducer _producer;
    private readonly MessageEncoder _encoder;
    private readonly string[] _meters;
    private readonly ArrayBufferWriter<byte> _buffer = new();
    private int _deployments;

    /// <param name="meters">How many meters report.</param>
    /// <param name="partitions">Enough to hold the feed, at 5 MiB each.</param>
    /// <param name="lingerMilliseconds">How long the sender waits to fill a batch.</param>
    public Feed(int meters, int partitions, int lingerMilliseconds = 20)
        : this(meters, realBootstrap: null, partitions, lingerMilliseconds)
    {
    }

    private Feed(int meters, string? realBootstrap, int partitions, int lingerMilliseconds)
    {
        _broker = realBootstrap is null ? new() : null;
        var settings = _broker is null
            ? new KafkaSettings { Bootstrap = realBootstrap!, Topics = new($"bench-{Guid.NewGuid():N}") }
            : new KafkaSettings { Bootstrap = _broker.Bootstrap };
        _broker?.CreateTopic(settings.Topics.Readings, partitions);
        Cluster = KafkaCluster.ConnectAsync(settings, TopicPlan.ForSender(settings.Topics), NullLogger.Instance)
            .GetAwaiter()
            .GetResult();
        _producer = Cluster.Clients.Producer(lingerMilliseconds);
        _encoder = new(SurveyOf(meters), SurveyOf(meters).Roster);
        _meters = SurveyOf(meters).Sample.Meters;
    }

    /// <summary>The real broker that the user has named, or null.</summary>
    public static string? RealBootstrap => Environment.GetEnvironmentVariable(BootstrapVariable);

    public KafkaCluster Cluster { get; }

    public KafkaSettings Settings => Cluster.Clients.Settings;

    /// <summary>Its topic has the partitions that the tool gives it. Its topics are deleted at the end.</summary>
    public static Feed OnRealBroker(int meters) => new(
        meters,
        RealBootstrap ?? throw new InvalidOperationException($"This benchmark needs a broker in {BootstrapVariable}."),
        partitions: 0,
        lingerMilliseconds: 20);

    /// <summary>A survey of one in every so many meters, with the default window, band and replicates.</summary>
    public static Survey SurveyOf(int sampleSize, int every = 1) => new()
    {
        Name = "bench",
        PopulationSize = 100L * sampleSize,
        Sample = new(
            [.. Enumerable.Range(0, sampleSize).Select(meter => $"MAC{meter * every:D6}")],
            [.. Enumerable.Repeat(0.01, sampleSize)]),
    };

    /// <summary>A skewed load in whole watt-hours.</summary>
    public static Reading ReadingOf(int meter, long slot)
    {
        var bits = (ulong)((meter * 1_000_003L) + slot) * 0x9E3779B97F4A7C15;
        var noise = ((bits ^ (bits >> 29)) * 0xBF58476D1CE4E5B9 >> 40) / (double)(1 << 24);
        return new(
            meter,
            new((FirstSlot + slot) * HalfHour),
            HalfHour,
            Math.Round(30 + ((200 + (meter % 13 * 50)) * noise * noise * noise)) / 1000);
    }

    /// <summary>The settings of a deployment that has not yet read this feed.</summary>
    public KafkaSettings NewDeployment() =>
        Settings with { Topics = new($"{Settings.Topics.Prefix}-{++_deployments}", Settings.Topics.Readings) };

    /// <summary>A reading a message, keyed by meter. A scale other than 1 makes corrections of them.</summary>
    public void Send(int fromSlot, int toSlot, Range meters, double scale = 1)
    {
        var (first, count) = meters.GetOffsetAndLength(_meters.Length);
        for (var slot = fromSlot; slot < toSlot; slot++)
        {
            for (var meter = first; meter < first + count; meter++)
            {
                _buffer.ResetWrittenCount();
                var reading = ReadingOf(meter, slot);
                _encoder.Write(reading with { Value = scale * reading.Value }, _buffer);
                var message = new Confluent.Kafka.Message<byte[]?, byte[]>
                {
                    Key = Encoding.UTF8.GetBytes(_meters[meter]),
                    Value = _buffer.WrittenSpan.ToArray(),
                };
                _producer.Send(new(Settings.Topics.Readings, Confluent.Kafka.Partition.Any), message, default);
            }
        }

        _producer.Settle(default);
    }

    public void Dispose()
    {
        _producer.Dispose();
        if (_broker is null)
        {
            var ours = Cluster.Admin.GetMetadata(KafkaClients.RequestTimeout).Topics
                .Select(topic => topic.Topic)
                .Where(topic => topic.StartsWith(Settings.Topics.Prefix, StringComparison.Ordinal));
            Cluster.Admin.DeleteTopicsAsync(ours).GetAwaiter().GetResult();
        }

        Cluster.Dispose();
        _broker?.Dispose();
    }
}
