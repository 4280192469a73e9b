namespace StreamSurvey.Ingest.Tests;

public sealed class UndeclaredChannelTests
{
    private const int Slots = 16;

    public static TheoryData<string, string, string> Labels()
    {
        (string, string)[] pairs =
        [
            (",\"direction\":\"import\"", ",\"direction\":\"export\""),
            (",\"x\":\"p\"", ",\"x\":\"q\""),
            (",\"k\":1", ",\"k\":2"),
            (",\"out\":false", ",\"out\":true"),
            ("", ",\"obis\":\"2.8.0\""),
            (",\"importExportFlag\":\"AI\"", ",\"importExportFlag\":\"AE\""),
            (",\"tags\":{\"serial\":\"METER-a\"}", ",\"tags\":{\"serial\":\"METER-b\"}"),
        ];
        var data = new TheoryData<string, string, string>();
        foreach (var (import, export) in pairs)
        {
            Array.ForEach(["in step", "in bulk", "shuffled"], order => data.Add(import, export, order));
        }

        return data;
    }

    [Theory]
    [MemberData(nameof(Labels))]
    public void RowsForImportAndExport_AreObjectedTo_InEverySlotOfTheMetersThatExport(
        string import, string export, string order)
    {
        var rows = Rows(10, 1, import).Concat(Rows(3, 0.25, export)).ToArray();
        if (order == "shuffled")
        {
            new Random(1).Shuffle(rows);
        }

        var fed = new Fed(Equal()).Send(rows.OrderBy(row => order == "in step" ? row.Slot : 0).Select(row => row.Json));

        Assert.Equal(3 * Slots, Objected(fed).Count);
        Assert.All(Objected(fed), objection => Assert.True(objection is { Meter: < 3, Value: 2, Seconds: 1800 }));
        Assert.Contains("input.channel", fed.Findings[^1], StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("", "")]
    [InlineData(",\"receivedAt\":1705276800", ",\"receivedAt\":1705363200")]
    [InlineData(",\"loaded\":\"2024-02-01T10:00:00Z\"", ",\"loaded\":\"2024-02-02T10:00:00Z\"")]
    [InlineData(",\"cost\":0.25,\"version\":1", ",\"cost\":0.5,\"version\":2")]
    [InlineData(",\"type\":\"a\"", ",\"type\":\"b\",\"revision\":1")]
    [InlineData(",\"type\":\"a\",\"quality\":\"estimated\"", ",\"type\":\"b\"")]
    public void Corrections_OfEveryReading_AreNoChannels(string first, string second)
    {
        var fed = new Fed(Equal(meters: 200))
            .Send(Rows(200, 1, first).Concat(Rows(200, 2, second)).Select(row => row.Json));

        Assert.Empty(Objected(fed));
        Assert.All(fed.Findings, Assert.Null);
    }

    [Theory]
    [InlineData(Slots, 2, Slots)]
    [InlineData(12, 2, 12)]
    [InlineData(11, 2, 0)]
    [InlineData(Slots, 1, 0)]
    public void TwoValuesInStep_WithNoLabel_AreChannelsOnceTheyPersist(int slots, double second, int objected)
    {
        var rows = Rows(10, 1, "").Concat(Rows(1, second, "").Take(slots)).OrderBy(row => row.Slot);
        var settled = Equal() with { Input = new() { Channel = new() { Import = ["value"] } } };

        Assert.Equal(objected, Objected(new Fed(Equal()).Send(rows.Select(row => row.Json))).Count);
        Assert.Null(Assert.Single(new Fed(settled).Send(rows.Select(row => row.Json)).Findings));
    }

    [Fact]
    public void Finding_EndsOnceTheFeedHasBeenCleanForAWhile()
    {
        const string Row = """{"meter":"METER","time":"TIME","value":1,"type":"in"}""";

        var fed = new Fed(Equal()).Play(10, ..2, Row, """{"meter":"METER","time":"TIME","value":0,"type":"out"}""");

        Assert.NotNull(fed.Play(10, 2..4, Row).Findings[^1]);
        Assert.Null(fed.Play(10, 4..50, Row).Findings[^1]);
    }

    private static List<Reading> Objected(Fed fed) =>
        [.. fed.Readings.Where(reading => reading.IsObjection).Distinct()];

    /// <summary>Each row also has an id of its own.</summary>
    private static IEnumerable<(int Slot, string Json)> Rows(int meters, double value, string more) =>
        from slot in Enumerable.Range(0, Slots)
        from meter in Enumerable.Range(0, meters)
        let id = (int)(value * 1e6) + (slot * meters) + meter
        select (slot, Fed.Fill(
            FormattableString.Invariant($$"""{"id":{{id}},"meter":"METER","time":"TIME","value":{{value}}{{more}} }"""),
            meter,
            slot));
}
