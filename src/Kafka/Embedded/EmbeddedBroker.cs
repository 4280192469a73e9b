using System.Runtime.InteropServices;
using System.Text;
using Confluent.Kafka;

namespace StreamSurvey.Kafka;

/// <summary>
/// librdkafka's in-memory cluster, on loopback. It serves the demo and the tests, never production: it silently drops
/// a partition's oldest records past 5 MiB, and keeps nothing on disk.
/// </summary>
internal sealed class EmbeddedBroker : IDisposable
{
    private const int EveryBroker = -1;

    private readonly nint _client;
    private readonly nint _cluster;

    public EmbeddedBroker(int brokers = 1)
    {
        _client = NewClient(bootstrap: "");
        _cluster = Librdkafka.NewCluster(_client, brokers);
        if (_cluster == 0)
        {
            throw new IOException("The embedded broker could not listen on 127.0.0.1.");
        }

        Librdkafka.SetInitialRebalanceDelay(_cluster, 0);
        Bootstrap = Marshal.PtrToStringUTF8(Librdkafka.Bootstraps(_cluster))!;
    }

    public string Bootstrap { get; }

    /// <summary>
    /// Whether the broker at a plaintext address is an embedded one. The cluster id tells, since calls to its admin
    /// API would only time out.
    /// </summary>
    public static bool Answers(string bootstrap)
    {
        var client = NewClient(bootstrap);
        var id = Librdkafka.ClusterId(client, (int)KafkaClients.RequestTimeout.TotalMilliseconds);
        var text = Marshal.PtrToStringUTF8(id);
        Librdkafka.Free(client, id);
        Librdkafka.DestroyClient(client);
        return text?.StartsWith("mockCluster", StringComparison.Ordinal)
            ?? throw new KafkaException(ErrorCode.Local_TimedOut);
    }

    /// <summary>A topic that is not created here appears on first use, with four partitions.</summary>
    public void CreateTopic(string topic, int partitions) =>
        Check(Librdkafka.CreateTopic(_cluster, topic, partitions, 1));

    public void DeleteTopic(string topic) => Check(Librdkafka.DeleteTopic(_cluster, topic));

    /// <summary>Deletes a partition's records before an offset, as retention would.</summary>
    public void DeleteRecords(string topic, int partition, long beforeOffset) =>
        Check(Librdkafka.DeleteRecords(_cluster, topic, partition, beforeOffset));

    /// <summary>Holds back every answer for this long. A long delay is a frozen broker.</summary>
    public void Delay(TimeSpan delay) =>
        Check(Librdkafka.SetRoundTrip(_cluster, EveryBroker, (int)delay.TotalMilliseconds));

    /// <summary>Drops every connection and refuses new ones. The records stay.</summary>
    public void GoDown() => Check(Librdkafka.SetDown(_cluster, EveryBroker));

    public void ComeUp() => Check(Librdkafka.SetUp(_cluster, EveryBroker));

    /// <summary>Brokers are numbered from 1.</summary>
    public void MoveLeader(string topic, int partition, int broker) =>
        Check(Librdkafka.SetLeader(_cluster, topic, partition, broker));

    /// <summary>Answers the next produce requests with these errors, one each.</summary>
    public void FailDeliveries(params ErrorCode[] errors) => FailRequests(KafkaRequest.Produce, errors);

    /// <summary>Answers the next requests of one kind with these errors, one each.</summary>
    public void FailRequests(KafkaRequest request, params ErrorCode[] errors)
    {
        var codes = Array.ConvertAll(errors, error => (int)error);
        Librdkafka.PushRequestErrors(_cluster, (short)request, (nuint)codes.Length, codes);
    }

    /// <summary>Withdraws the errors that are still waiting for requests of one kind.</summary>
    public void StopFailing(KafkaRequest request) => Librdkafka.ClearRequestErrors(_cluster, (short)request);

    public void Dispose()
    {
        Librdkafka.DestroyCluster(_cluster);
        Librdkafka.DestroyClient(_client);
    }

    /// <summary>A bare client. It logs nothing, since one that only hosts a cluster complains of no broker.</summary>
    private static nint NewClient(string bootstrap)
    {
        Span<byte> error = stackalloc byte[512];
        var config = Librdkafka.NewConfig();
        Check(Librdkafka.SetConfig(config, "log_level", "0", error, (nuint)error.Length));
        Check(Librdkafka.SetConfig(config, "bootstrap.servers", bootstrap, error, (nuint)error.Length));
        var client = Librdkafka.NewClient(0, config, error, (nuint)error.Length);
        return client != 0
            ? client
            : throw new IOException($"librdkafka could not start: {Encoding.UTF8.GetString(error.TrimEnd((byte)0))}");
    }

    private static void Check(int code)
    {
        if (code != 0)
        {
            throw new KafkaException((ErrorCode)code);
        }
    }
}
