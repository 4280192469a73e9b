using System.Text;
using System.Text.Json;
using StreamSurvey.Results;
using Record = Confluent.Kafka.Message<byte[]?, byte[]?>;

namespace StreamSurvey.Pipeline.Tests;

public sealed class LatestMessagesTests
{
    /// <summary>These three are frozen samples: add others, and never edit one.</summary>
    private const string StatusVersion1 = """
        {"version":1,"state":"Live","movedAt":"2026-01-01T00:00:00+00:00","panel":{"wave":2,"ageDays":3.5,
        "sampleSize":10,"closed":1,"withdrawn":0,"silent":2,"silentDays":2,"silentWeightShare":0.2,"setAside":0},
        "score":{"windows":4,"windowsHeld":3,"slots":48,"slotsHeld":47},"refusedEdit":["pi is 7."],"jump":12}
        """;
    private const string FailureVersion1 = """{"version":1,"failure":"It answers 500."}""";
    private static readonly byte[] ViewVersion1 = Convert.FromHexString("01000000" + "0000003F" + "0000C0FF");

    private static readonly DateTimeOffset Written = new(2026, 1, 1, 0, 0, 0, TimeSpan.Zero);
    private static readonly Survey Survey = Equal(windowSlots: 2) with { Domains = [new("x=few", [0, 1, 2])] };
    private static readonly BandMessage Band = Estimate(Survey, Loads(10, 0, 2));

    private static readonly LatestMessages Live = new LatestMessages(Survey)
        .WithBand("all", RecordOf(Band, ViewVersion1))
        .WithStatus("", RecordOf(StatusVersion1));

    [Fact]
    public void TheFrozenSamples_GiveTheView_AndAreWhatIsWritten()
    {
        var view = Live.WithStatus("webhook", RecordOf(FailureVersion1)).ToView();

        var all = Assert.Single(view.Domains);
        Assert.Equal((SurveyState.Live, Written, 2), (view.State, view.MovedAt, view.PanelSummary!.Silent));
        Assert.Equal((1, new CensusScore(4, 3, 48, 47)), (all.ProvisionalSlots, all.Score));
        Assert.Equal([0.5, null], all.LastWeek);
        Assert.Equal(Content(Band), Content(all.Band));
        Assert.Equal(["It answers 500."], view.FailingReceivers);
        Assert.Equal(ViewVersion1, ViewHeader.ToBytes(all));
        Assert.Equal(StatusVersion1.ReplaceLineEndings(""), Encoding.UTF8.GetString(Live.Status!.ToBytes()));
        Assert.Equal((12, JumpHeader.First), (JumpHeader.Read("12"u8), JumpHeader.Read("-1"u8)));
    }

    [Fact]
    public void WithNoProcessLeftToSaySo_ASurveyTurnsStale_AndAFailureIsForgotten()
    {
        var failing = Live.WithStatus("webhook", RecordOf(FailureVersion1));

        Assert.Same(failing, failing.At(Written.AddMinutes(10)));
        Assert.Equal(SurveyState.Live, failing.At(Written.AddMinutes(90)).ToView().State);
        var later = failing.At(Written.AddMinutes(91)).ToView();
        Assert.Equal((SurveyState.Stale, 1, 0), (later.State, later.Domains.Count, later.FailingReceivers.Count));
    }

    [Fact]
    public void OtherPeoplesRecords_AndAnEarlierReleasesBandOfAFewHouseholds_AreNotShown()
    {
        var few = Band with { Domain = "x=few", SampleSize = 3 };

        var view = Live.WithBand("x=few", RecordOf(few, header: null))
            .WithStatus("", RecordOf("""{"version":2,"state":"Failed"}"""))
            .WithStatus("", RecordOf("text"))
            .WithAlert(RecordOf("{}"))
            .WithAlert(RecordOf("""
                { "survey": "test", "domain": "all", "rule": "dominantMeter", "state": "firing", "revision": 1,
                  "time": "2013-01-14T00:00:00Z", "message": "", "figures": null }
                """))
            .ToView();

        Assert.Equal((SurveyState.Live, 1, 0), (view.State, view.Domains.Count, view.Alerts.Count));
    }

    private static Record RecordOf(string json) =>
        new() { Value = Encoding.UTF8.GetBytes(json), Headers = [], Timestamp = new(Written) };

    private static Record RecordOf(BandMessage band, byte[]? header) => new()
    {
        Value = JsonSerializer.SerializeToUtf8Bytes(band, MessageJson.Default.BandMessage),
        Headers = header is null ? [] : [new(ViewHeader.Name, header)],
    };
}
