using StreamSurvey.Contracts;
using StreamSurvey.Surveys;

namespace StreamSurvey.Cli.Tests;

public sealed class PopulationTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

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

        var population = Read(path, "C", "B", "A");

        Assert.Equal(new DateTime(2024, 1, 1), new SlotGrid(1800).StartOf(population.FirstSlot));
        Assert.Equal([[1.5, 3, 5], [1.5, double.NaN, 7]], population.Slots);
    }

    [Theory]
    [InlineData("A,2024-01-01T00:00Z,10,1h,1", 5, 5)]
    [InlineData("A,2024-01-01T00:00Z,10,1h,-1", 1, 1)]
    [InlineData("A,2024-01-01T00:30Z,3,15m,1\nA,2024-01-01T00:45Z,4,15m,1", 1, 7)]
    [InlineData("A,2024-01-01T00:30Z,3,15m,1", 1, 1)]
    public void Population_ACorrectionOfAnotherSpan_StandsAsInEstimate(string correction, double first, double second)
    {
        var path = _folder.Write("p.csv", $"""
            meter,time,value,interval,revision
            A,2024-01-01T00:00Z,1,30m,0
            A,2024-01-01T00:30Z,1,30m,0
            {correction}
            """);

        Assert.Equal([[first], [second]], Read(path, "A").Slots);
    }

    private static Population Read(string path, params string[] meters)
    {
        var frame = new Frame(meters, [.. meters.Select(_ => 1.0)], new Dictionary<string, string[]>());
        return PopulationReader.Read(frame, [path], new SurveySettings(), TextWriter.Null);
    }
}
