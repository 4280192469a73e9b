using System.Globalization;
using System.Text;
using Microsoft.Extensions.Time.Testing;
using static StreamSurvey.Readings.Tests.Given;

namespace StreamSurvey.Readings.Tests;

public sealed class TextTests
{
    private const string T0 = "2024-01-15T00:00:00Z";
    private const string Clean = $"meter,time,value\nZähler€,{T0},0.5\n007,{T0},1234.5\n";

    private static readonly Survey _survey = Survey() with { Sample = new Sample(["Zähler€", "007"], [0.1, 0.1]) };
    private static readonly Reading[] _clean = [new(0, At(T0), 1800, 0.5), new(1, At(T0), 1800, 1234.5)];

    [Theory]
    [InlineData(65001, false, "UTF-8")]
    [InlineData(65001, true, "UTF-8")]
    [InlineData(1200, true, "UTF-16")]
    [InlineData(1201, true, "UTF-16BE")]
    [InlineData(12000, true, "UTF-32")]
    [InlineData(65001, true, "UTF-8", "cp1251")]
    [InlineData(1200, true, "UTF-16", "cp1251")]
    [InlineData(1200, false, "UTF-16", "utf-16")]
    [InlineData(1201, false, "UTF-16BE", "utf-16be")]
    [InlineData(1252, false, "WINDOWS-1252", "windows-1252")]
    public void AnyEncoding_PlainOrGzipped_ReadsTheSame(
        int codePage, bool mark, string name, string? stated = null)
    {
        var survey = Survey($"input.encoding={stated ?? "null"}") with { Sample = _survey.Sample };
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.GetEncoding(codePage);
        var bytes = encoding.GetBytes((mark ? "\uFEFF" : "") + Clean);

        Assert.All([Read(survey, bytes), Read(survey, Gzip(bytes))], outcome =>
        {
            Assert.Equal(_clean, outcome.Readings);
            Assert.Contains(name, outcome.Feedback, StringComparison.Ordinal);
        });
    }

    [Theory]
    [InlineData(1252, "\n", 1, 3)]
    [InlineData(1252, "\r", 1, 3)]
    [InlineData(1252, "\r\n", 9_000, 9_002)]
    [InlineData(1252, "\n", 300_000, 300_002)]
    [InlineData(1200, "\n", 1, 1)]
    [InlineData(1201, "\n", 1, 1)]
    public void AnotherEncoding_WithNoMarkOrSetting_IsRefusedAtItsLine(int codePage, string end, int rows, int line)
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.GetEncoding(codePage);
        var text = $"meter,time,value\n{Lines(rows, _ => $"007,{T0},1")}Zähler€,{T0},1\n".Replace("\n", end);

        var refusal = Assert.Throws<InputException>(() => Read(_survey, encoding.GetBytes(text)));

        Assert.Matches($"line {line}: the text is not UTF-8.*input.encoding", refusal.Message);
    }

    [Theory]
    [InlineData($"A,{T0},0.5\nB,{T0},1", "line 1: this looks like data")]
    [InlineData("A;15.01.2024;00:00;0,5\nA;15.01.2024;00:30;1", "seems to have no header")]
    [InlineData($"{T0}\t0.5\n{T0}\t1", "seems to have no header")]
    [InlineData($"meter,time,value\n1,A,{T0},0.5\n2,B,{T0},1", "If '1' is a row name")]
    [InlineData($"meter,time,value\nA,{T0},1\n1e+05,{T0},1", "'1e+05' is not in the sample. It looks like '100000'")]
    [InlineData($"meter,time,value\nA,{T0},1\n100000.0,{T0},1", "'100000.0' is not in the sample")]
    public void AFileThatAProgramMiswrote_IsRefusedWithTheCause(string text, string cause)
    {
        var survey = Survey() with { Sample = new Sample(["A", "B", "100000"], [1, 1, 1]) };

        Assert.Contains(cause, Assert.Throws<InputException>(() => Read(survey, Packed.Utf8(text))).Message);
    }

    [Fact]
    public void ASampledTotal_IsRefused_UnlessItHasReadings()
    {
        var survey = Survey() with { Sample = new Sample(["A", "North Total"], [1, 1]) };
        Outcome ReadOne(string id) => Read(survey, Packed.Utf8($"meter,time,value\n{id},{T0},1"));

        Assert.Equal([1], ReadOne("North Total").Values);
        Assert.Contains("'North Total' has no readings", Assert.Throws<InputException>(() => ReadOne("A")).Message);
    }

    [Fact]
    public void RewrittenIds_AreRead_WhereTheSampleHasThemToo()
    {
        var survey = Survey() with { Sample = new Sample(["A", "100.0", "101.0"], [1, 1, 1]) };
        Outcome ReadOne(string id) => Read(survey, Packed.Utf8($"meter,time,value\n{id},{T0},1"));

        Assert.Equal([1], ReadOne("101.0").Values);
        Assert.Contains("'100.0' has no readings", Assert.Throws<InputException>(() => ReadOne("A")).Message);
    }

    [Theory]
    [InlineData($"meter,time,value\r\nZähler€,{T0},0.5\r\n007,{T0},1234.5\r\n\u001A")]
    [InlineData($"meter,time,value\rZähler€,{T0},0.5\r007,{T0},1234.5\r")]
    [InlineData($"meter\ttime\tvalue\nZähler€\t{T0}\t.5\n007\t{T0}\t1.2345E+3")]
    [InlineData($"sep=;\nmeter;time;value\nZähler€;{T0};0,5\n=\"007\";{T0};1.234,5\n7;{T0};9")]
    [InlineData(
        $"\"meter\",\"time\",\"value\"\n\"Zähler€\",\"{T0}\",\"0,5\"\n\"=\"\"007\"\"\",\"{T0}\",\"1\u202F234,5\"")]
    [InlineData($" meter , time , value ,,\n\u00A0Zähler€ , {T0} , +0.5 ,,\n\n,,,,\n  \n \"007\" ,{T0}, \"1,234.5\"")]
    [InlineData(
        $"The \"big export\nMeter,all,From,2024-01-01\n\nmeter,time,value\nZähler€,{T0},0.5\n007,{T0},1234.5\nTotal,,1235")]
    public void AnySpelling_ReadsTheSame(string text) =>
        Assert.Equal(_clean, Read(_survey, Encoding.UTF8.GetBytes(text)).Readings);

    [Fact]
    public void MissingValues_AreNeverZero()
    {
        string[] values =
            ["1", "", "Null", "NA", "n/a", "NaN", "abc", "1e999", "Infinity", "1,5", "0.5 kWh", "2e12", "1.2.3", "--1"];

        var outcome =
            Read("title\nmeter,time,value\n" + Lines(values.Length, row => $"A,{At(T0) + (1800 * row)},{values[row]}"));

        Assert.Equal([1], outcome.Values);
        Assert.All(
            ["5 as missingValue (lines 4, 5, 6, 7, 8)", "6 as invalidValue (lines 9, 10, 11, 13, 15, ...)", "extraCells (line 12)",
                "valueOutOfRange"],
            said => Assert.Contains(said, outcome.Feedback, StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("1,234 0,5", null, new[] { 1.234, 0.5 })]
    [InlineData("1.234 0.247", null, new[] { 1.234, 0.247 })]
    [InlineData("0,5 1.234", null, new[] { 0.5, 1234 })]
    [InlineData("1,234,567 1,234", null, new[] { 1234567.0, 1234 })]
    [InlineData("500 1,234", ".", new[] { 500.0, 1234 })]
    [InlineData("500 1,234", ",", new[] { 500, 1.234 })]
    [InlineData("500 1,234", null, null)]
    [InlineData("500 1.234", null, null)]
    [InlineData("1.234 0,5", null, null)]
    [InlineData("0,5 1.234 0.5", null, null)]
    public void DecimalMark_IsSettledByTheFileOrTheSetting(string values, string? mark, double[]? expected)
    {
        var text = "meter;time;value\n" + Lines(
            values.Split(' ').Length, row => $"A;{At(T0) + (1800 * row)};{values.Split(' ')[row]}");

        if (expected is null)
        {
            Assert.Contains("input.decimalMark", Refusal(text), StringComparison.Ordinal);
        }
        else
        {
            Assert.Equal(expected, Read(text, $"input.decimalMark={mark ?? "null"}").Values);
        }
    }

    [Fact]
    public void Numbers_AreReadExactlyAsTheRuntimeReadsThem()
    {
        var random = new Random(1);
        var numbers = new NumberReader(null, pointIsUsual: true);
        for (var trial = 0; trial < 50_000; trial++)
        {
            var text = ((random.NextDouble() - 0.2) * Math.Pow(10, random.Next(10)))
                .ToString($"F{random.Next(18)}", CultureInfo.InvariantCulture);

            Assert.True(numbers.TryRead(text, out var value), text);
            Assert.Equal(double.Parse(text, CultureInfo.InvariantCulture), value);
        }
    }

    [Fact]
    public void MachinesLocale_ChangesNothing()
    {
        var (usual, foreign) = (CultureInfo.CurrentCulture, (CultureInfo)CultureInfo.InvariantCulture.Clone());
        (foreign.NumberFormat.NumberDecimalSeparator, foreign.NumberFormat.NumberGroupSeparator) = (",", ".");
        CultureInfo.CurrentCulture = foreign;
        try
        {
            Assert.Equal(_clean, Read(_survey, Encoding.UTF8.GetBytes(Clean)).Readings);
            Assert.Equal((0.9, 90), (Survey("confidence=0.9").Confidence, Survey("maxGap=1.5h").MaxGap.TotalMinutes));
        }
        finally
        {
            CultureInfo.CurrentCulture = usual;
        }
    }

    [Theory]
    [InlineData($"A,{T0},1,5\" pipe\nB,{T0},1,3\" pipe\n")]
    [InlineData($"A,{T0},1,\"open\nB,{T0},1,\n")]
    [InlineData($"A,{T0},1,\"open\nB,{T0},1,")]
    [InlineData($"A,{T0},1,\"open\rB,{T0},1,\r")]
    public void StrayQuote_DoesNotSwallowRows(string rows) =>
        Assert.Contains(
            "line 2: a quote is not closed", Refusal($"meter,time,value,note\n{rows}"), StringComparison.Ordinal);

    [Theory]
    [InlineData("")]
    [InlineData("meter,time,value\n")]
    [InlineData(Clean)]
    [InlineData("{}\n")]
    public void OverlongLine_MeetsTheLimit(string before) =>
        Assert.Contains(
            "longer than the limit", Refusal(before + new string('x', 2 * FileLimits.LineLength + 9)),
            StringComparison.Ordinal);

    [Fact]
    public void LineOfMoreBytesThanAnyEncodingNeeds_MeetsTheLimit() =>
        Assert.Contains("longer than the limit", Refusal(new string('x', 5 * FileLimits.LineLength)));

    [Fact]
    public void GzipBomb_MeetsTheLimit()
    {
        var blanks = Gzip(Encoding.UTF8.GetBytes(new string(' ', 1 << 20) + "\n"));
        byte[] bomb =
            [.. Gzip(Encoding.UTF8.GetBytes(Clean)), .. Enumerable.Repeat(blanks, 2000).SelectMany(member => member)];

        Assert.Contains("500 times its size", Assert.Throws<InputException>(
            () => Read(_survey, bomb)).Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(4)]
    [InlineData(20)]
    public void TruncatedGzip_IsRefused(int lost) => Assert.Contains(
        "cut short", Assert.Throws<InputException>(
            () => Read(_survey, Gzip(Encoding.UTF8.GetBytes(Clean))[..^lost])).Message, StringComparison.Ordinal);

    [Fact]
    public void DamagedZip_IsNamedAsOne() => Assert.Contains("zip data is damaged", Refusal("PK\u0003\u0004..."));

    [Fact]
    public void LongRead_ShowsProgress()
    {
        using var folder = new TempFolder();
        using var feedback = new StringWriter();
        var clock = new FakeTimeProvider(Now) { AutoAdvanceAmount = TimeSpan.FromSeconds(3) };

        ReadingFiles.Read(_survey, _survey.Roster, [folder.Write("a.csv", Clean)], clock, feedback).Dispose();

        Assert.Contains("(100%)", feedback.ToString(), StringComparison.Ordinal);
    }

    [Fact]
    public void MangledFiles_AreReadOrRefusedButNeverCrash()
    {
        string[] seeds =
        [
            $"meter,time,value,unit,interval\nA,{T0},0.5,Wh,15m\nB,27/10/2024 01:30,\"1,5\",,\nB,01/10/2024 24:00,1e3,kW,PT1H\n",
            $"meter;{T0};2024-03-31 01:00;1705278600\nA;1,234;0,5;=\"3\"\n",
            "time\tA\tB\n15 Jan 2024 1:30 PM\t1\t2\n20240115T1400+01\t1\t2\n",
            "meter,day,00:30,01:00-01:30,00:00\nA,9999-12-31,1,2,3\nB,1970-01-01,1,2,3\n",
            $$$"""{"meter":"\u0041","time":"{{{T0}}}","value":"1","x":{"y":[1]}}""" + "\n[{\"meter\":7}]",
        ];
        var (random, survey, read) = (new Random(2), Survey("timeZone=Europe/London"), 0);
        for (var trial = 0; trial < 1500; trial++)
        {
            var bytes = Mangler.Mangle(Encoding.UTF8.GetBytes(seeds[trial % seeds.Length]), random);

            var failure = Record.Exception(
                () => Assert.All(Read(survey, bytes).Readings, reading => Mangler.AssertValid(reading, survey)));

            Assert.True(failure is null or InputException, $"{Encoding.UTF8.GetString(bytes)}\n{failure}");
            read += failure is null ? 1 : 0;
        }

        Assert.InRange(read, 200, 1400);
    }
}
