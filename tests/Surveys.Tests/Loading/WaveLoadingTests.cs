using System.Globalization;

namespace StreamSurvey.Surveys.Tests;

public sealed class WaveLoadingTests : IDisposable
{
    private const string Header = "meter,from,change,replacement\n";

    private static readonly string _frozen = Repository.File("tests/Surveys.Tests/Fixtures/version-1-waves");

    private readonly TempFolder _folder = new();

    public WaveLoadingTests()
    {
        foreach (var file in Directory.GetFiles(_frozen))
        {
            File.Copy(file, _folder.PathOf(Path.GetFileName(file)));
        }
    }

    public void Dispose() => _folder.Dispose();

    /// <summary>The fixture is frozen: every later release must read it so.</summary>
    [Fact]
    public void Load_FrozenFolder_ReadsWavesAndChanges()
    {
        var survey = SurveyLoader.Load(_frozen, []);

        var waves = survey.Waves;
        Assert.Equal([UnixTime.Epoch, At("2013-06-30T23:00Z"), At("2014-01-01T00:00Z")], waves.Select(w => w.From));
        Assert.Equal([20, 22, 24], waves.Select(wave => wave.PopulationSize));
        Assert.Equal(["A2", "B", "D", "E"], waves[1].Sample.Meters);
        Assert.Equal([0.25, 0.2, 0.2, 0.125], waves[1].Sample.Probabilities);
        Assert.Equal(["rural", "rural", "urban", "urban"], waves[2].Sample.Strata!);
        Assert.Equal(new Dictionary<string, double> { ["rural"] = 1.5, ["urban"] = 2.4 }, waves[2].DPi);
        Assert.Equivalent(new DomainDefinition("region=north", [0, 2], 9), Assert.Single(waves[2].Domains));
        Assert.Equal(["all", "tariff=ToU", "region=north"], survey.DomainNames);
        Assert.Equal(
            [
                new MeterChange("A", At("2013-03-01T00:00Z"), ChangeKind.Replaced, "A2"),
                new MeterChange("C", At("2013-04-30T23:00Z"), ChangeKind.Closed),
                new MeterChange("A2", At("2013-09-01T12:10Z"), ChangeKind.Replaced, "A3"),
                new MeterChange("E", At("2014-02-01T09:00Z"), ChangeKind.Withdrawn),
            ],
            survey.Changes);
        Assert.Empty(survey.FirstWave.Warnings.Concat(waves.SelectMany(wave => wave.Warnings)));
    }

    [Fact]
    public void Load_WaveThatRestatesNothing_GetsTheDomainsWithoutTotalsAndNoDPi()
    {
        var wave = Load().LaterWaves[0];

        Assert.Equivalent(new DomainDefinition("tariff=ToU", [2, 3]), Assert.Single(wave.Domains), strict: true);
        Assert.Null(wave.DPi);
    }

    [Fact]
    public void Load_WaveAfterOneThatRestatedDomains_InheritsTheLatest()
    {
        var survey = Load("""waves.2={"from":"2015-01-01T00:00Z","sample":"wave-3.csv","populationSize":24}""");

        var expected = new DomainDefinition("region=north", [0, 2]);
        Assert.Equivalent(expected, Assert.Single(survey.LaterWaves[2].Domains), strict: true);
    }

    [Fact]
    public void Load_KeyCluster_HoldsInLaterWavesUntilItIsRestated()
    {
        var survey = Load("cluster=meter", "waves.1.cluster=false");

        Assert.Equal([true, true, false], survey.Waves.Select(wave => wave.Sample.Clusters is not null));
    }

    [Theory]
    [InlineData("waves.1.from=2013-06-30T23:00:00Z", "waves.1.from: it is 2013-06-30T23:00:00Z, and the wave before")]
    [InlineData("waves.0.from=1970-01-01T00:00:00Z", "List the waves in time order")]
    [InlineData("waves.1.from=2014-01-01T00:10:00Z", "waves.1.from: 2014-01-01T00:10:00Z is not where a slot of 30m")]
    [InlineData("waves.1.from=2014-01-01", "must be a time with an offset")]
    [InlineData("waves.1.from=null", "waves.1.from: the key is missing")]
    [InlineData("waves.0.populationSize=null", "waves.0.populationSize: the key is missing")]
    [InlineData("waves.0.populationSize=3", "waves.0.populationSize: it is less than the sample's 4 meters")]
    [InlineData("waves.0.window=1d", "waves.0.window: unknown key")]
    [InlineData("waves.0.sample=absent.csv", "absent.csv")]
    [InlineData("waves.0.sample=wave-3.csv", "wave-3.csv has no such column")]
    [InlineData("waves.1.dPi.rural=7", "waves.1.dPi.rural: it is '7'")]
    [InlineData("waves.1.domains.region.north.meters=25", "waves.1.domains.region.north.meters: it is '25'")]
    [InlineData("domains.tariff.ToU.meters=x", "domains.tariff.ToU.meters: it is 'x'")]
    [InlineData("variance=hajek", "waves.0.dPi: variance hajek needs it")]
    [InlineData("alerts.0.domain=region=east", "is not among")]
    [InlineData("changes=absent.csv", "absent.csv")]
    public void Load_FaultyKey_IsRefusedOnceByItsPlace(string assignment, string expected)
    {
        var problems = Assert.Throws<InputException>(() => Load(assignment)).Problems;

        Assert.Contains(expected, problems[0], StringComparison.Ordinal);
        Assert.Single(problems);
    }

    [Theory]
    [InlineData("meter,pi,tariff\nA,0.1,ToU\nB,1.5,ToU\n", "wave-2.csv, line 3: pi is '1.5'")]
    [InlineData("meter,pi,tariff\nA,0.1,ToU\nB,1,ToU\n", "Sample at least two")]
    public void Load_FaultyLaterSample_IsRefusedAsTheFirstWouldBe(string csv, string expected)
    {
        _folder.Write("wave-2.csv", csv);

        Assert.Contains(expected, OnlyProblem(), StringComparison.Ordinal);
    }

    [Fact]
    public void Load_LaterWaveTooLargeForTheKeptSlots_IsRefused()
    {
        var rows = string.Concat(Enumerable.Range(0, 45_000).Select(meter => $"M{meter},0.5,ToU\n"));
        _folder.Write("wave-2.csv", "meter,pi,tariff\n" + rows);

        var problem = OnlyProblem(
            "waves.0.populationSize=90000",
            "interval=1m",
            "window=3000m",
            "maxGap=3000m",
            """alerts=[{"name":"drop","change":"3000m"}]""");

        Assert.Contains("window: 45,000 meters over 9,000 slots", problem, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("30m", "7d", 7)]
    [InlineData("1m", "3000m", 4)]
    [InlineData("30s", "1h", 3)]
    [InlineData("1s", "50m", 0)]
    public void Load_NoRoomForAWeekOfHistory_KeepsLessUnlessFillIsStated(string interval, string window, int days)
    {
        var rows = string.Concat(Enumerable.Range(0, 45_000).Select(meter => $"M{meter},0.5,ToU\n"));
        _folder.Write("wave-2.csv", "meter,pi,tariff\n" + rows);
        string[] keys = ["waves.0.populationSize=90000", $"interval={interval}", $"window={window}", "maxGap=1m"];

        var survey = SurveyLoader.Load(_folder.PathOf("survey.json"), keys);

        var bySize = survey with { Fill = Statistics.FillMethod.Size };
        Assert.Equal(days, (int)(survey.HistorySlots * survey.Interval).TotalDays);
        Assert.Equal((bySize.KeptSlots, bySize.RestoreSpan), (survey.NeededSlots, survey.RestoreSpan));
        if (days < 7)
        {
            var refusal = Assert.Throws<InputException>(
                () => SurveyLoader.Load(_folder.PathOf("survey.json"), [.. keys, "fill=history"]));
            Assert.Contains("fill: 45,000 meters over", refusal.Problems[^1], StringComparison.Ordinal);
        }
    }

    [Theory]
    [InlineData("Z,2013-03-01,closed,", "line 2: meter 'Z' is in no wave's sample")]
    [InlineData("B,2013-03-01,withdrawn,\nB,2013-04-01,closed,", "line 3: meter 'B' has a change on line 2")]
    [InlineData("B,2013-03-01,close,", "line 2: change is 'close', and must be closed, withdrawn or replaced")]
    [InlineData("B,01/03/2013,closed,", "line 2: from is '01/03/2013', which does not name one instant")]
    [InlineData("B,,closed,", "line 2: from is ''")]
    [InlineData("B,2013-10-27 01:30,closed,", "line 2: from is '2013-10-27 01:30', which is not one instant")]
    [InlineData("B,2013-03-01,replaced,", "line 2: a replaced meter needs its new id")]
    [InlineData("B,2013-03-01,closed,X", "line 2: a closed meter has no replacement")]
    [InlineData("B,2013-03-01,replaced,1.2E+12", "line 2: a spreadsheet has rounded the replacement's id")]
    [InlineData("B,2013-03-01,replaced,B", "line 2: the exchanges of 'B' lead back")]
    [InlineData("B,2013-03-01,replaced,X\nX,2013-04-01,replaced,B", "line 2: the exchanges of 'B' lead back")]
    [InlineData("B,2013-03-01,replaced,X\nC,2013-04-01,replaced,X", "line 3: 'X' replaces another meter on line 2")]
    [InlineData("X,2013-03-01,closed,\nB,2013-03-01,replaced,X", "line 2: 'X' begins to report at 2013-03-01")]
    [InlineData("B,2013-03-01,replaced,C", "line 2: the replacement 'C' is sampled in the first wave")]
    [InlineData("C,2014-03-01,replaced,G", "line 2: the replacement 'G' is sampled in the wave from 2014-01-01")]
    [InlineData("B,2013-03-01,replaced,A2", "line 2: 'A2' and 'B' are one supply, and the wave from 2013-06-30")]
    public void Load_FaultyChange_IsRefusedByItsLine(string rows, string expected)
    {
        _folder.Write("changes.csv", Header + rows);

        var problems = Assert.Throws<InputException>(() => Load()).Problems;

        Assert.Contains($"changes.csv, {expected}", problems[0], StringComparison.Ordinal);
    }

    [Fact]
    public void Load_ChangeWithNoOffsetAndNoZone_IsRefused()
    {
        _folder.Write("changes.csv", Header + "B,2013-03-01 10:00,closed,");

        Assert.Contains("or give a timeZone", OnlyProblem("timeZone=null"), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(Header, 0)]
    [InlineData("Field report\r\n\r\nChange;Meter ID;From;Note\r\n Closed ;B;2013-03-01;moved\r\n", 1)]
    public void Load_ChangesInAnotherLayout_AreRead(string text, int count)
    {
        _folder.Write("changes.csv", text);

        var expected = Enumerable.Repeat(new MeterChange("B", At("2013-03-01T00:00Z"), ChangeKind.Closed), count);
        Assert.Equal(expected, Load().Changes);
    }

    [Fact]
    public void Load_ChangesInTheSurveysEncoding_KeepTheirLetters()
    {
        File.WriteAllBytes(
            _folder.PathOf("changes.csv"), [.. "meter,from,change,replacement\nB,2013-03-01,replaced,"u8, 0xC6]);

        Assert.Equal("Ж", Assert.Single(Load("input.encoding=windows-1251").Changes).Replacement);
    }

    [Fact]
    public void Load_ListsTheFilesThatItTried_EvenWhenOneIsMissing()
    {
        File.Delete(_folder.PathOf("wave-2.csv"));
        var files = new SortedSet<string>(StringComparer.Ordinal);

        Assert.Throws<InputException>(() => SurveyLoader.Load(_folder.PathOf("survey.json"), [], files));

        string[] names = ["changes.csv", "sample.csv", "survey.json", "wave-2.csv", "wave-3.csv"];
        Assert.Equal(names.Select(_folder.PathOf), files);
    }

    private static UnixTime At(string time) =>
        UnixTime.Of(DateTimeOffset.Parse(time, CultureInfo.InvariantCulture).UtcDateTime);

    private Survey Load(params string[] overrides) => SurveyLoader.Load(_folder.PathOf("survey.json"), overrides);

    private string OnlyProblem(params string[] overrides) =>
        Assert.Single(Assert.Throws<InputException>(() => Load(overrides)).Problems);
}
