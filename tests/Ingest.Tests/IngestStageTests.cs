using System.Text;

namespace StreamSurvey.Ingest.Tests;

public sealed class IngestStageTests
{
    private static readonly DateTimeOffset Now = new(2026, 1, 1, 0, 0, 0, TimeSpan.Zero);

    [Fact]
    public void EveryReading_IsCountedOnce_AndGoesToEachSurveyThatSamplesIt()
    {
        Survey[] surveys = [Equal(meters: 2, name: "small"), Equal(meters: 4, name: "large")];
        var stage = new IngestStage(surveys, "feed");
        string[] messages = [ToJson(Load(0, 0)), ToJson(Load(3, 0)), ToJson(Load(9, 0)), "not json"];
        foreach (var (offset, message) in messages.Index())
        {
            stage.Take(Encoding.UTF8.GetBytes(message), new(0, 0, offset), Now.ToUnixTimeSeconds());
        }

        var output = stage.Flush([new(4, 4)], Now);

        Assert.Equal((2, 1, 1), (output.Sampled, output.Skipped, output.Rejected));
        Assert.Equal([1, 2], output.Records.Select(each => Read(surveys[each.Survey], each.Record).Readings.Length));
        var letter = Assert.Single(output.Letters);
        Assert.Equal(("feed", 0, 3), (letter.Topic, letter.Partition, letter.Offset));
        Assert.Equal(0, stage.Flush([new(4, 4)], Now).Sampled);
    }

    [Fact]
    public void SurveysThatShareMeters_EachGetWhatTheyWouldGetAlone()
    {
        var reversed = Equal(meters: 4, name: "reversed");
        Array.Reverse(reversed.Sample.Meters);
        Survey[] surveys =
        [
            Equal(meters: 3, name: "plain"),
            Equal(meters: 4, name: "in-wh") with { Input = new() { Unit = "Wh" } },
            reversed,
            Equal(meters: 4, name: "paris") with { TimeZone = "Europe/Paris" },
            Equal(meters: 4, name: "hourly") with { Interval = TimeSpan.FromHours(1) },
        ];
        string[] messages =
        [
            .. Loads(4, 0, 2).Select(ToJson),
            """{"meter":"m001","time":"2013-01-14T03:00:00","value":2}""",
            """{"meter":"m002","time":"2013-01-14T04:00:00Z","value":2,"energyUnit":"MWh"}""",
            """{"meter":"m000","time":"2013-01-14T04:07:00Z","value":2}""",
        ];

        var together = Ingest(surveys, messages);

        Assert.All(surveys.Index(), survey => Assert.Equal(
            Ingest([survey.Item], messages).Records.Single().Record,
            together.Records.Single(each => each.Survey == survey.Index).Record));
    }

    [Fact]
    public void Marks_WithNoReadings_GoSoonAfterABacklog_AndRarelyOtherwise()
    {
        var stage = new IngestStage([Equal()], "feed");
        int RecordsAt(double seconds, FeedMark mark) => stage.Flush([mark], Now.AddSeconds(seconds)).Records.Count;

        Assert.Equal(1, RecordsAt(0, new(End: 9, Delivered: 5)));
        Assert.Equal(1, RecordsAt(0.02, new(End: 9, Delivered: 9)));
        Assert.Equal(0, RecordsAt(0.5, new(End: 12, Delivered: 12)));
        Assert.Equal(1, RecordsAt(1.1, new(End: 12, Delivered: 12)));
        Assert.Equal(0, RecordsAt(50, new(End: 12, Delivered: 12)));
        Assert.Equal(1, RecordsAt(62, new(End: 12, Delivered: 12)));
    }

    private static IngestOutput Ingest(Survey[] surveys, string[] messages)
    {
        var stage = new IngestStage(surveys, "feed");
        foreach (var (offset, message) in messages.Index())
        {
            stage.Take(Encoding.UTF8.GetBytes(message), new(0, 0, offset), Now.ToUnixTimeSeconds());
        }

        return stage.Flush([new(messages.Length, messages.Length)], Now);
    }

    private static SampledReader Read(Survey survey, byte[] record)
    {
        var reader = new SampledReader(survey.Roster);
        reader.Read(record);
        return reader;
    }
}
