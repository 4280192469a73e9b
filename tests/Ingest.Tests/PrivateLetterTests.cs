using System.Text.Json;

namespace StreamSurvey.Ingest.Tests;

/// <summary>No dead letter may give away a customer who is outside the sample.</summary>
public sealed class PrivateLetterTests
{
    [Theory]
    [InlineData(
        """{"customerId":"secret","time":"2024-01-15T00:00:00Z","data":{"kWh":7777}}""",
        "'customerId', 'time', 'data.kWh'")]
    [InlineData(
        """{"time":"2024-01-15T00:00:00Z","secret":7777,"meter7777":1,"data":{"secret":1}}""",
        "'time', and 3 fields")]
    [InlineData("""{"meter":["secret"],"value":7777}""", "'meter', 'value'")]
    [InlineData("""{"meter":"secret","meter":"m001","value":7777}""", "twice")]
    [InlineData("""{"meter":"secret","value":7777""", "cut short")]
    [InlineData("""{"meter":"m001"} {"meter":"secret","value":7777}""", "not valid JSON")]
    [InlineData("""[["secret",7777]]""", "must be a JSON object")]
    [InlineData("secret,7777", "not valid JSON")]
    [InlineData("\0\0\0\0\u0001secret", "not valid JSON")]
    public void RecordOfNoKnownSampledMeter_GivesOnlyItsPlaceAndSafeNames(string message, string said)
    {
        var letter = Assert.Single(new Fed(Equal()).Send("[]", message).Outputs[0].Letters);

        Assert.Equal(("feed", 1, "", 0), (letter.Topic, letter.Offset, letter.Payload, letter.PayloadBytes));
        Assert.Contains(said, letter.Message, StringComparison.Ordinal);
        Assert.DoesNotMatch("secret|7777|2024", JsonSerializer.Serialize(letter, MessageJson.Default.DeadLetter));
    }

    [Fact]
    public void OverlongId_IsNotQuoted()
    {
        var fed = new Fed(Equal()).Send($$"""{"meter":"{{new string('z', 200)}}"}""");

        Assert.DoesNotContain("zzz", Assert.Single(fed.Outputs[0].Letters).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void ArrayOfCustomers_GivesOnlyTheSampledMetersElement()
    {
        const string Own = """{"meter":"m001","time":"never","value":1}""";

        var fed = new Fed(Equal())
            .Send($$"""[{"meter":"secret","time":"never"},{{Own}},{"id":"secret"},{"meter":"sec""");

        Assert.Equal(
            [(1, Own), (2, ""), (3, "")], fed.Outputs[0].Letters.Select(each => (each.Element ?? -1, each.Payload)));
    }

    [Fact]
    public void LettersWithNoPayload_AreLimitedByReasonAndMinute_ButAllAreCounted()
    {
        string[] flood =
        [
            .. Enumerable.Repeat("""{"id":"x"}""", 1000), "{",
            .. Enumerable.Repeat("""{"meter":"m001","time":"never","value":1}""", 200),
        ];
        var fed = new Fed(Equal()).Send(flood).Send(flood);
        fed.Now = fed.Now.AddMinutes(1);

        fed.Send(flood);

        Assert.Equal([100 + 1 + 200, 1 + 200, 100 + 1 + 200], fed.Outputs.Select(output => output.Letters.Count));
        Assert.All(
            fed.Outputs, output => Assert.Equal((1201, 1000), (output.Rejected, output.Reasons["missingField"])));
    }
}
