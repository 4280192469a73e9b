using StreamSurvey.Contracts;

namespace StreamSurvey.Cli.Tests;

public sealed class WatchedSurveyTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void AnEdit_IsTakenOnce_WhenItHasStoodStillForTwoLooks()
    {
        var watched = Watch(Save("a", "1d"));
        Assert.Null(watched.Look(atOnce: false));

        Save("a", "12h");

        Assert.Null(watched.Look(atOnce: false));
        Assert.Equal(TimeSpan.FromHours(12), watched.Look(atOnce: false)!.Window);
        Assert.Null(watched.Look(atOnce: false));
        Assert.NotNull(watched.Look(atOnce: true));
    }

    [Fact]
    public void ASwappedLink_AsKubernetesMakes_IsNoticed()
    {
        Save("..first", "1d");
        Save("..second", "2d");
        Directory.CreateSymbolicLink(_folder.PathOf("..data"), "..first");
        File.CreateSymbolicLink(_folder.PathOf("survey.json"), "..data/survey.json");
        File.CreateSymbolicLink(_folder.PathOf("sample.csv"), "..data/sample.csv");
        File.SetLastWriteTimeUtc(_folder.PathOf("..second/survey.json"), DateTime.UnixEpoch);
        var watched = Watch(_folder.Root);

        Directory.Delete(_folder.PathOf("..data"));
        Directory.CreateSymbolicLink(_folder.PathOf("..data"), "..second");

        Assert.Equal(TimeSpan.FromDays(2), Settle(watched)!.Window);
    }

    [Theory]
    [InlineData("survey.json", """{ "name": "town", "popul""", "not valid JSON")]
    [InlineData("survey.json", """{ "name": "city", "populationSize": 200, "sample": "sample.csv" }""", "renamed")]
    [InlineData("sample.csv", "meter,pi\nm0,0.1\nm1,0.1\nm2,0.1\n", "may be cut short")]
    public void AFaultyEdit_IsRefusedOnce_AndItsRepairIsTaken(string file, string text, string cause)
    {
        var watched = Watch(Save("a", "1d"));

        _folder.Write($"a/{file}", text);

        Assert.Contains(cause, Assert.Throws<InputException>(() => Settle(watched)).Message);
        Assert.Null(Settle(watched));
        Save("a", "12h");
        Assert.NotNull(Settle(watched));
    }

    [Fact]
    public void AFileThatArrivesAfterTheSurveyNamedIt_IsNoticed()
    {
        var watched = Watch(Save("a", "1d"));
        _folder.Write("a/survey.json", """{ "name": "town", "populationSize": 200, "sample": "other.csv" }""");
        Assert.Throws<InputException>(() => Settle(watched));

        File.Copy(_folder.PathOf("a/sample.csv"), _folder.PathOf("a/other.csv"));

        Assert.NotNull(Settle(watched));
    }

    private static WatchedSurvey Watch(string path) => new(path, [], TimeProvider.System);

    private static Survey? Settle(WatchedSurvey watched) =>
        Enumerable.Range(0, 4).Select(_ => watched.Look(atOnce: false)).FirstOrDefault(survey => survey is not null);

    private string Save(string folder, string window)
    {
        _folder.Write(
            $"{folder}/sample.csv", "meter,pi\n" + string.Concat(Enumerable.Range(0, 20).Select(k => $"m{k},0.1\n")));
        return _folder.Write(
            $"{folder}/survey.json",
            $$"""{ "name": "town", "populationSize": 200, "sample": "sample.csv", "window": "{{window}}" }""");
    }
}
