using System.Text;
using System.Text.Json;

namespace StreamSurvey.Estimator.Tests;

public sealed class DeadLetterTests
{
    [Fact]
    public void BadElement_GoesAlone_AndTheRestOfItsArrayCounts()
    {
        var driver = new Driver(Equal());
        const string bad = """{"meter":"m001","time":"noon","value":1}""";

        driver.Write(
            0,
            Encoding.UTF8.GetBytes(
                $"[{ToJson(Load(0, 0))},{bad},{string.Join(',', Loads(10, 0, 1).Skip(1).Select(ToJson))}]"));
        driver.Drain();

        var letter = Assert.Single(driver.Letters);
        Assert.Equal(("invalidTime", 1, bad, false), (letter.Reason, letter.Element, letter.Payload, letter.Truncated));
        Assert.Equal([1], driver.Band.ResponseRate);
    }

    [Theory]
    [InlineData("\u0001", "utf8")]
    [InlineData("€", "utf8")]
    [InlineData(null, "base64")]
    public void HugePayload_IsCutAndMarked_AndFitsABroker(string? unit, string encoding)
    {
        var payload = unit is null
            ? [.. Enumerable.Repeat((byte)0xFF, 900_000)]
            : Encoding.UTF8.GetBytes(string.Concat(Enumerable.Repeat(unit, 300_000)));

        var letter = new DeadLetter { Reason = "r", Message = "m", Topic = "t", Partition = 0, Offset = 0 }
            .Carrying(payload);

        var kept = encoding == "utf8"
            ? Encoding.UTF8.GetBytes(letter.Payload)
            : Convert.FromBase64String(letter.Payload);
        Assert.Equal((true, encoding, payload.Length), (letter.Truncated, letter.PayloadEncoding, letter.PayloadBytes));
        Assert.InRange(kept.Length, DeadLetter.PayloadLimit - 3, DeadLetter.PayloadLimit);
        Assert.Equal(payload[..kept.Length], kept);
        Assert.InRange(JsonSerializer.SerializeToUtf8Bytes(letter, MessageJson.Default.DeadLetter).Length, 0, 900_000);
    }
}
