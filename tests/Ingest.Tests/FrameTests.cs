using static StreamSurvey.Ingest.Tests.Given;

namespace StreamSurvey.Ingest.Tests;

public sealed class FrameTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Frame_KeepsItsOrderAndTheColumnsAskedFor()
    {
        var frame = FrameReader.Read(
            _folder.Write("f.csv", "Frame\nLCLid;Size;Tariff;group\nB;0,5;ToU;x\n=\"0\"\"7\";0;Std;y\n"), ["tariff"]);

        Assert.Equal(["B", "0\"7"], frame.Meters);
        Assert.Equal([0.5, 0], frame.Sizes);
        Assert.Equal(["ToU", "Std"], Assert.Single(frame.Columns, column => column.Key == "tariff").Value);
        Assert.Single(frame.Columns);
    }

    [Theory]
    [InlineData("meter,kwh,tariff\nA,1,x\n", "one named size")]
    [InlineData("meter,size,tarif\nA,1,x\n", "Did you mean 'tarif'?")]
    [InlineData("meter,size,tariff\nA,1,x\nB,2.5,x\nTotal,3.5,\n", "line 4: 'Total' holds the sum")]
    [InlineData("meter,size,tariff\nA,,x\n", "line 2: size is ''")]
    [InlineData("meter,size,tariff\nA,1,x\n\nA,2,x\n", "line 4: meter 'A' is repeated from line 2")]
    public void FaultyFrame_IsRefused(string text, string expected) => Assert.Contains(
        expected, Assert.Throws<InputException>(
            () => FrameReader.Read(_folder.Write("f.csv", text), ["tariff"])).Message, StringComparison.Ordinal);

    [Fact]
    public void Population_SettlesRevisionsPartsAndHours()
    {
        var path = _folder.Write("p.csv", """
            meter,time,value,interval,revision,quality
            A,2024-01-01T00:00Z,5,,2,
            A,2024-01-01T00:00Z,6,,1,
            A,2024-01-01T00:30Z,7,,,
            A,2024-01-01T00:30Z,8,,,estimated
            B,2024-01-01T00:00Z,1,15m,,
            B,2024-01-01T00:15Z,9,15m,,
            B,2024-01-01T00:45Z,4,15m,,
            B,2024-01-01T00:15Z,2,15m,,
            C,2024-01-01T00:00Z,3,1h,,
            """);

        var population = PopulationReader.Read(
            new Frame(["C", "B", "A"], [1, 1, 1], new Dictionary<string, string[]>()), [path], Survey(), TextWriter.Null);

        Assert.Equal(At("2024-01-01") / 1800, population.FirstSlot);
        Assert.Equal([[1.5, 3, 5], [1.5, double.NaN, 7]], population.Slots);
    }

    [SharedFact]
    public void London_LongAndWideFilesAgree()
    {
        var survey = SurveyLoader.Load(Repository.Shared("reference/pps"), []);
        var (rows, columns) = (Of("reference/pps/readings.csv.gz"), Of("data/london/week-2.csv.gz"));

        Assert.Equal(1500 * 336, rows.Readings.Length);
        Assert.True(rows.Readings.SequenceEqual(columns.Readings));
        Assert.DoesNotContain("warning", rows.Feedback + columns.Feedback, StringComparison.Ordinal);
        Assert.Empty(survey.Warnings);

        Outcome Of(string path) => Read(survey, File.ReadAllBytes(Repository.Shared(path)));
    }
}
