using System.Buffers;
using System.Text;
using Microsoft.Extensions.Logging.Abstractions;
using StreamSurvey.Contracts;
using StreamSurvey.Kafka;
using StreamSurvey.Readings;

namespace StreamSurvey.Compare;

/// <summary>An embedded broker with a generated feed on it.</summary>
internal sealed class Feed : IDisposable
{
    public const long FirstSlot = 754_512;
    public const int HalfHour = 1800;

    private readonly EmbeddedBroker _broker = new();
    private readonly ReliableProducer _producer;
    private readonly MessageEncoder _encoder;
    private readonly string[] _meters;
    private readonly ArrayBufferWriter<byte> _buffer = new();

    /// <param name="meters">How many meters report.</param>
    /// <param name="partitions">Enough to hold the feed, at 5 MiB each.</param>
    /// <param name="lingerMilliseconds">How long the sender waits to fill a batch.</param>
    public Feed(int meters, int partitions, int lingerMilliseconds = 20)
    {
        var settings = new KafkaSettings { Bootstrap = _broker.Bootstrap };
        _broker.CreateTopic(settings.Topics.Readings, partitions);
        Cluster = KafkaCluster.ConnectAsync(settings, TopicPlan.ForSender(settings.Topics), NullLogger.Instance)
            .GetAwaiter()
            .GetResult();
        _producer = Cluster.Clients.Producer(lingerMilliseconds);
        _encoder = new(SurveyOf(meters), SurveyOf(meters).Roster);
        _meters = SurveyOf(meters).Sample.Meters;
    }

    public KafkaCluster Cluster { get; }

    public KafkaSettings Settings => Cluster.Clients.Settings;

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

    /// <summary>A reading a message, keyed by meter.</summary>
    public void Send(int fromSlot, int toSlot, Range meters)
    {
        var (first, count) = meters.GetOffsetAndLength(_meters.Length);
        for (var slot = fromSlot; slot < toSlot; slot++)
        {
            for (var meter = first; meter < first + count; meter++)
            {
                _buffer.ResetWrittenCount();
                _encoder.Write(ReadingOf(meter, slot), _buffer);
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
        Cluster.Dispose();
        _broker.Dispose();
    }
}
