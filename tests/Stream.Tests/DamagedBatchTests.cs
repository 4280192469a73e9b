using System.Net;
using System.Net.Sockets;
using System.Text;
using StreamSurvey.Kafka;

namespace StreamSurvey.Stream.Tests;

public sealed class DamagedBatchTests
{
    [Fact]
    public async Task BatchWithAWrongChecksum_GetsOneDeadLetter_AndItsReadingIsNotUsed()
    {
        using var broker = new EmbeddedBroker();
        using var deployment = await Deployment.CreateAsync(broker);
        var survey = Equal(windowSlots: 4);
        deployment.Send(Loads(10, 0, 2), partition: 0);
        await StoreDamagedAsync(
            broker,
            deployment.Topics.Readings,
            $$"""{"meter":"{{Id(0)}}","time":{{At(0, 2, 0).Start.Seconds}},"value":2}""");
        var rest = Loads(10, 2, 4).Skip(1).ToList();
        deployment.Send(rest, partition: 0);
        await using var services = await Services.StartAsync(deployment, survey);

        await Eventually.True(() => deployment.LastBand(survey) is { ResponseRate: [1, 1, _, 1] });
        Assert.Equal(Estimate(survey, [.. Loads(10, 0, 2), .. rest]).Mean, deployment.LastBand(survey)!.Mean);
        await Eventually.True(() => deployment.Letters.All.Count > 0);
        var letter = Assert.Single(deployment.Letters.All);
        Assert.Equal(("unreadableBatch", 20), (letter.Reason, letter.Offset));
    }

    /// <summary>
    /// No client writes a wrong checksum, so this makes a produce request of version 3 for partition 0 itself. The
    /// embedded broker stores a batch unchecked, as a failing disk would leave it.
    /// </summary>
    private static async Task StoreDamagedAsync(EmbeddedBroker broker, string topic, string shortValue)
    {
        static byte[] Number(long value, int bytes) => [.. BitConverter.GetBytes(value).Take(bytes).Reverse()];
        static byte[] Sized(int bytes, byte[] body) => [.. Number(body.Length, bytes), .. body];
        var now = Number(TimeProvider.System.GetUtcNow().ToUnixTimeMilliseconds(), 8);
        byte[] record = [0, 0, 0, 1, (byte)(2 * shortValue.Length), .. Encoding.UTF8.GetBytes(shortValue), 0];

        // The leader's epoch, the format, the checksum, the attributes and the last offset. No producer is named.
        byte[] batch =
        [
            .. Number(0, 4), 2, .. Number(1, 4), .. Number(0, 2), .. Number(0, 4), .. now, .. now,
            .. Number(-1, 8), .. Number(-1, 2), .. Number(-1, 4), .. Number(1, 4), (byte)(2 * record.Length), .. record,
        ];

        // The key, the version, the request's id, no client's or transaction's id, the acks and the timeout.
        byte[] request =
        [
            .. Number(0, 2), .. Number(3, 2), .. Number(1, 4), .. Number(-1, 4), .. Number(1, 2), .. Number(9000, 4),
            .. Number(1, 4), .. Sized(2, Encoding.UTF8.GetBytes(topic)), .. Number(1, 4), .. Number(0, 4),
            .. Sized(4, [.. Number(0, 8), .. Sized(4, batch)]),
        ];
        using var client = new TcpClient();
        await client.ConnectAsync(IPEndPoint.Parse(broker.Bootstrap));
        await client.GetStream().WriteAsync(Sized(4, request));
        await client.GetStream().ReadExactlyAsync(new byte[4]);
    }
}
