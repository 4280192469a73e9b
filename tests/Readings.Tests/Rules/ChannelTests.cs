using static StreamSurvey.Readings.Tests.Given;

namespace StreamSurvey.Readings.Tests;

public sealed class ChannelTests
{
    private const string T0 = "2024-01-15T00:00:00Z";
    private const string T1 = "2024-01-15T00:30:00Z";
    private const string Rows = """input.channel={"column": "type", "import": ["in*"], "export": ["out"]}""";
    private const string Columns = """input.channel={"import": ["day", "e.n*"], "export": ["out"]}""";

    [Theory]
    [InlineData("import", 3)]
    [InlineData("export", 0.5)]
    [InlineData("net", 2.5)]
    public void RowsColumnsAndFields_GiveTheSameSum(string flow, double sum)
    {
        (string Type, string Value)[] parts =
            [("In day", "1"), ("IN NIGHT", "2"), ("out", "0.5"), ("in (kVArh)", "9"), ("x", "9")];
        var messages = parts.Select(part => $$"""{"meter":"A","time":"{{T0}}","type":"{{part.Type}}","value":{{part.Value}}}""").ToList();
        var nested = $$$"""{"meter":"A","time":"{{{T0}}}","day":1,"out":0.5,"e":{"night":2,"x":9}}""";
        var setting = $"input.flow={flow}";
        double Sum(Decoded decoded) =>
            new Outcome([.. decoded.Accepted.Select(entry => entry.Reading)], "").Sums.Single();

        var rows = string.Concat(parts.Select(part => $"A,{T0},{part.Type},{part.Value}\n"));
        Assert.Equal([sum], Read($"meter,time,type,value\n{rows}", Rows, setting).Sums);
        Assert.Equal([sum], Read(string.Join('\n', messages), Rows, setting).Sums);
        Assert.Equal(sum, Sum(Decoded.From($"[{string.Join(',', messages)}]", Rows, setting)));
        Assert.Equal([sum], Read($"meter,time,day,e.night,out,x\nA,{T0},1,2,0.5,9", Columns, setting).Sums);
        Assert.Equal([sum], Read(nested, Columns, setting).Sums);
        Assert.Equal(sum, Sum(Decoded.From(nested, Columns, setting)));
    }

    [Theory]
    [InlineData("")]
    [InlineData("oops")]
    [InlineData("-999")]
    public void UnusableChannel_KeepsTheSumFromPassingForWhole(string value)
    {
        var survey = Survey(Columns, "input.valid.min=0");
        var outcome = Read($"meter,time,day,e.night\nA,{T0},1,{value}\nA,{T1},1,2", Columns, "input.valid.min=0");
        var message = Decoded.From($$"""{"meter":"A","time":"{{T0}}","day":1,"e.night":"{{value}}"}""", [survey]);

        Assert.Equal([double.NaN, 3], outcome.Sums);
        Assert.Equal(outcome.Readings[..2], message.Accepted.Select(entry => entry.Reading));
        Assert.Single(message.Rejections);
        ExportTests.AssertSentExactly(survey, outcome);
    }

    [Fact]
    public void BlankChannels_AreZeroOnlyWhenSaidToBe()
    {
        var text = "meter,time,day,e.night\n"
            + Lines(10, row => $"A,{At(T0) + (1800 * row)},{(row % 2 == 0 ? "1," : ",2")}");

        Assert.Contains("input.channel.blank", Refusal(text, Columns), StringComparison.Ordinal);
        Assert.Equal(15, Read(text, Columns, "input.channel.blank=zero").Sums.Sum());
        Assert.Equal(10, Read(text, Columns, "input.channel.blank=missing").Sums.Count(double.IsNaN));
    }

    [Fact]
    public void MeterThatExportsNothing_IsAZeroThatLeavesOtherSurveysAlone()
    {
        var exporting = Survey(Rows, "input.flow=export");
        var outcome = Read($"meter,time,type,value\nA,{T0},in,1\nB,{T0},in,1\nB,{T0},out,2", Rows, "input.flow=export");
        var sent = new System.Buffers.ArrayBufferWriter<byte>();
        new MessageEncoder(exporting, exporting.Roster, outcome.Channels).Write(outcome.Readings[0], sent);

        Assert.Equal([0, 2], outcome.Sums);
        Assert.Empty(Decoded.From(sent.WrittenSpan, new MessageDecoder([Survey(Rows)])).Accepted);
    }

    [Fact]
    public void MistakenNames_AreNotPassedOver()
    {
        const string Text = $"meter,time,type,value\nA,{T0},in,1\nA,{T0},0ut,2";

        Assert.Contains(
            "names 'out', which no file has", Refusal(Text, Rows, "input.flow=net"), StringComparison.Ordinal);
        Assert.Equal([-1], Read(Text, Rows, "input.flow=net", "input.channel.export=0ut").Sums);
        Assert.Equal([1], Read(Text, """input.channel={"column": "type", "import": "in"}""").Sums);
        Assert.Contains(
            "only the channels 'in', '0ut'", Refusal(Text, Rows, "input.channel.import=x"), StringComparison.Ordinal);
        Assert.Contains(
            "no column is named 'kind'", Refusal(Text, Rows, "input.channel.column=kind"), StringComparison.Ordinal);
        Assert.Equal("missingField", Assert.Single(Decoded.From($$"""{"meter":"A","time":"{{T0}}","value":1}""", Rows).Rejections).Reason);
    }

    [Theory]
    [InlineData("register", "Import", "Export", true)]
    [InlineData("serial", "S1", "S2", true)]
    [InlineData("channel", "1", "2", true)]
    [InlineData("tariff", "day", "day", false)]
    [InlineData("version", "1", "2", false)]
    [InlineData("exported", "2024-02-01", "2024-02-02", false)]
    [InlineData("cost", "0.25", "0.5", false)]
    public void Conflicts_InAnyOrder_AreRefusedOnlyWhereAColumnNamesChannels(
        string column, string one, string other, bool refused)
    {
        var rows =
            Lines(20, row => $"A,{At(T0) + (1800 * (row / 2))},{(row % 2 == 0 ? one : other)},{row % 3}").Split('\n');
        new Random(1).Shuffle(rows);
        var text = $"meter,time,{column},value\n{string.Join('\n', rows)}";

        if (refused)
        {
            Assert.Contains($"The column '{column}' tells them apart", Refusal(text), StringComparison.Ordinal);
        }
        else
        {
            Assert.Equal([Doubts.ConflictingRows], Read(text).Codes);
        }
    }

    [Fact]
    public void TwoValuesInStep_WithNoLabel_AreRefusedOnceTheyPersist_ButLaterCorrectionsAreNot()
    {
        static string Text(int slots, Func<int, int> slotOf, Func<int, int> valueOf) =>
            "meter,time,value,id\n"
                + Lines(2 * slots, row => $"A,{At(T0) + (1800 * slotOf(row))},{valueOf(row)},x{row}");
        static string InStep(int slots) => Text(slots, row => row / 2, row => 1 + (row % 2));

        Assert.Contains("input.channel", Refusal(InStep(12)), StringComparison.Ordinal);
        Assert.Equal(24, Read(InStep(12), "input.channel.import=value").Readings.Length);
        Assert.Equal([Doubts.ConflictingRows], Read(InStep(3)).Codes);
        Assert.Equal([Doubts.ConflictingRows], Read(InStep(11)).Codes);
        Assert.Equal([Doubts.ConflictingRows], Read(Text(24, row => row % 24, row => 1 + (row / 24))).Codes);
    }

    [Theory]
    [InlineData("a*", "Abc", true)]
    [InlineData("*b*c", "abcbc", true)]
    [InlineData("ab*bc", "abc", false)]
    [InlineData("a", "ab", false)]
    [InlineData("*", "", true)]
    [InlineData("?", "a", false)]
    [InlineData("?", "?", true)]
    [InlineData(@"\N", @"\n", true)]
    public void Wildcard_MatchesAnyText(string pattern, string text, bool matches) =>
        Assert.Equal(matches, Wildcard.Matches(pattern, text));
}
