using StreamSurvey.Statistics;

namespace StreamSurvey.Surveys.Tests;

public sealed class SurveyLoaderTests : IDisposable
{
    private const string Json = """{ "name": "s", "populationSize": 20, "sample": "sample.csv" }""";
    private const string Csv = "meter,pi\nA,0.1\nB,0.1\n";
    private const string Stratified =
        "meter,pi,stratum,size,tariff\nA,0.2,x,1,ToU\nB,0.2,x,1,Std\nC,0.2,y,1,ToU\nD,0.2,y,1,Std\n";

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    /// <summary>The fixture is frozen: every later release must read it so.</summary>
    [Fact]
    public void Load_Version1Folder_ReadsEveryKey()
    {
        var survey = SurveyLoader.Load(Repository.File("tests/Surveys.Tests/Fixtures/version-1"), []);

        Assert.Equal(
            ("north", 21, 900, 192),
            (survey.Name, survey.PopulationSize, survey.Grid.IntervalSeconds, survey.WindowSlots));
        Assert.Equal(
            (0.9, BandKind.Gaussian, VarianceEstimator.Berger), (survey.Confidence, survey.Band, survey.Variance));
        Assert.Equal(
            (2000, 9007199254740993, 0.6, 0.7), (survey.Replicates, survey.Seed, survey.Quorum, survey.MinResponse));
        Assert.Equal(
            (90, 0.5, 1),
            (survey.MaxGap.TotalMinutes, survey.PublishEvery.TotalSeconds, survey.StaleAfter!.Value.TotalHours));
        Assert.Equal("Europe/London", survey.TimeZone);
        Assert.Equal(new Dictionary<string, double> { ["rural"] = 1.6, ["urban"] = 2.1 }, survey.FirstWave.DPi);
        Assert.Equal(
            new InputSettings
            {
                Meter = "device.id",
                Time = "at",
                Value = "power",
                Stamp = StampConvention.End,
                Unit = "W",
                Interval = TimeSpan.FromMinutes(5),
                TimeFormat = "dd/MM/yyyy HH:mm",
                DecimalMark = ',',
            },
            survey.Input);
        Assert.Equal(["007", "7", "B", "C", "a", "b"], survey.Sample.Meters);
        Assert.Equal([0.2, 0.25, 0.2, 0.5, 1, 0.2], survey.Sample.Probabilities);
        Assert.Equal([0.3, 0.4, 0.1, 0.6, 2, 0.2], survey.Sample.Sizes!);
        Assert.Equal(["rural", "urban", "urban", "urban", "urban", "rural"], survey.Sample.Strata!);
        Assert.Equal(["tariff=ToU", "stratum=rural", "stratum=urban"], survey.Domains.Select(domain => domain.Name));
        Assert.Equal([[0, 4], [0, 5], [1, 2, 3, 4]], survey.Domains.Select(domain => domain.Members));
        Assert.Equal(
            [(8, 4.5), (null, null), (null, null)], survey.Domains.Select(domain => (domain.Meters, domain.Size)));
        Assert.Equal(
            [
                new AlertRule { Name = "peak", Above = 0.4 },
                new AlertRule { Name = "low", Below = 0.05, Domain = "all" },
                new AlertRule { Name = "drop", Change = TimeSpan.FromDays(1), Tolerance = 0.2, Domain = "tariff=ToU" },
            ],
            survey.Alerts);
        Assert.Empty(survey.FirstWave.Warnings);
    }

    [Fact]
    public void Load_ManyFaults_ListsThemAllByKeyOrLine()
    {
        var problems = Problems(
            """
            { "name": "s", "populationSize": 20, "sample": "sample.csv",
              "confidnce": 0.9, "window": "45m", "variance": "hajek" }
            """,
            "meter,pi,stratum\nA,1.5,x\nB,0,x\nA,0.5,y\nC,0.5,y\nD,0.5,z\n");

        string[] expected =
        [
            "confidnce: unknown key. Did you mean 'confidence'?", "window: it is not a whole number of slots",
            "line 2: pi is '1.5'",
            "line 3: pi is '0'", "line 4: meter 'A' is repeated from line 2", "dPi: variance hajek needs it",
            "stratum 'z' has only one meter",
        ];
        Assert.Equal(expected.Length, problems.Count);
        Assert.All(expected.Zip(problems), pair => Assert.Contains(pair.First, pair.Second, StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("name=a/b", "no '/'")]
    [InlineData("name=a\u001b[2J", @"'a\u001b[2J'")]
    [InlineData("name=null", "name: the key is missing")]
    [InlineData("schemaVersion=2", "Upgrade StreamSurvey")]
    [InlineData("populationSize=3", "less than the sample's 4 meters")]
    [InlineData("populationSize=20.5", "a whole number")]
    [InlineData("sample=none.csv", "no such file")]
    [InlineData("interval=7m", "divide a day")]
    [InlineData("interval=30", "such as 15m")]
    [InlineData("interval=1m", "10,080 slots")]
    [InlineData("window=P1M", "a span such as")]
    [InlineData("confidence=95", "such as 0.95")]
    [InlineData("confidence=NaN", "such as 0.95")]
    [InlineData("confidence=0.99999", "too few")]
    [InlineData("replicates=1e9", "to 100,000")]
    [InlineData("band=normal", "bootstrap or gaussian")]
    [InlineData("minMeters=0", "from 1 to")]
    [InlineData("cluster=tarif", "or write false if its meters were drawn singly. Did you mean 'tariff'?")]
    [InlineData("quorum=0", "above 0")]
    [InlineData("variance=berger", "variance berger needs it")]
    [InlineData("variance=hajek dPi=3", "a number for each of 'x', 'y'")]
    [InlineData("dPi.x=1", "dPi.y: the key is missing")]
    [InlineData("dPi.x=1 dPi.y=1 dPi.z=1", "no such stratum")]
    [InlineData("dPi.x=1 dPi.y=6", "a quarter of populationSize")]
    [InlineData("timeZone=Europe/Londn", "Did you mean 'Europe/London'?")]
    [InlineData("input.units=Wh", "Did you mean 'unit'?")]
    [InlineData("input.unit=therm", "Wh, kWh")]
    [InlineData("input.interval=20m", "a whole part or a multiple")]
    [InlineData("input.timeFormat=%d/%m/%Y", "dd/MM/yyyy HH:mm")]
    [InlineData("input.timeFormat=dd/MM/yyyy'T'hh:mm", "24-hour clock is HH")]
    [InlineData("input.timeFormat=dd/MM/yyyy'", "is not a pattern")]
    [InlineData("input.value=time", "a field of its own")]
    [InlineData("input=5", "must be an object")]
    [InlineData("domains.tarif={}", "Did you mean 'tariff'?")]
    [InlineData("domains.tariff.tou={}", "Did you mean 'ToU'?")]
    [InlineData("domains.tariff.ToU.size=9", "needs meters")]
    [InlineData("domains.tariff.ToU.meters=1", "from 2 to 20")]
    [InlineData("domains.tariff.ToU.meters=9 domains.tariff.ToU.size=1", "not the mean")]
    [InlineData("""alerts=[{"name":"a","above":1,"below":0}]""", "exactly one of")]
    [InlineData("""alerts=[{"name":"staleFeed","above":1}]""", "is taken")]
    [InlineData("""alerts=[{"name":"a","above":1},{"name":"a","below":1}]""", "alerts.1.name")]
    [InlineData("""alerts=[{"name":"a","change":"10m"}]""", "whole number of slots")]
    [InlineData("""alerts=[{"name":"a","above":1,"domain":"ToU"}]""", "is not among 'all'")]
    [InlineData("alerts=[{name:a}]", "not valid JSON")]
    [InlineData("window", "write key=value")]
    public void Load_OneFault_NamesItsRemedy(string overrides, string expected) =>
        Assert.Contains(
            expected, Assert.Single(Problems(Json, Stratified, overrides.Split(' '))), StringComparison.Ordinal);

    [Theory]
    [InlineData("", "the file is empty")]
    [InlineData("meter,pi\n", "no row below the header names a meter")]
    [InlineData("meter,probability\nA,0.1\n", "one named pi or weight")]
    [InlineData("meter,pi\nA,0.1\nB,1\n", "the sample has only one meter with pi below 1")]
    [InlineData("meter,pi,psu\nA,0.1,1\nB,0.1,1\n", "only one cluster with pi below 1")]
    [InlineData("meter,weight\nA,0.1\nB,10\n", "line 2: weight is '0.1'")]
    [InlineData("meter,pi,weight\nA,0.1,10\nB,0.1,5\n", "line 3: weight is not 1/pi")]
    [InlineData("meter,pi\nA,0.1\nB,0.1\nC,1,0\n", "line 4: the row has more cells")]
    [InlineData("meter,pi\nA,0.1\nB,0.1\n1.23457E+12,0.1\n", "a spreadsheet has rounded")]
    [InlineData("meter,pi,size\nA,0.1,-1\nB,0.1,1\n", "line 2: size is '-1'")]
    [InlineData("meter,weight\nA,10\nB,10\nSumme,20\n", "line 4: 'Summe' holds the sum")]
    [InlineData("meter;weight\nA;1,234\nB;1,234\n", "separates thousands")]
    public void Load_FaultySample_NamesThePlace(string csv, string expected) =>
        Assert.Contains(expected, Assert.Single(Problems(Json, csv)), StringComparison.Ordinal);

    [Theory]
    [InlineData("{\n\"name\": s }", "line 2: this is not valid JSON")]
    [InlineData("", "not valid JSON")]
    [InlineData("[]", "one JSON object")]
    [InlineData("""{ "name": "\ud800" }""", "not valid JSON")]
    [InlineData("""{ "name": "s", "name": "t", "populationSize": 20, "sample": "sample.csv" }""", "appears twice")]
    public void Load_FaultyJson_SaysSo(string json, string expected) =>
        Assert.Contains(expected, Assert.Single(Problems(json, Csv)), StringComparison.Ordinal);

    [Fact]
    public void Load_HandWrittenFiles_AreReadAsCleanOnes()
    {
        var survey = Load(
            "\uFEFF// Ours\r\n{ \"name\": \"<script>\", /* all */ \"populationSize\": \"20\", \"sample\": "
            + "\".\\\\sample.csv\", }",
            "Sample of 2024\r\n\r\n Meter_ID ; Weight ;Tariff;\r\n=\"007\";12,5;=1+1;\r\n;;;\r\n\"7\" ;8;=1+1;\r\n",
            "domains.tariff={}");

        Assert.Equal(
            ("<script>", 20, "tariff==1+1"), (survey.Name, survey.PopulationSize, Assert.Single(survey.Domains).Name));
        Assert.Equal(["007", "7"], survey.Sample.Meters);
        Assert.Equal([0.08, 0.125], survey.Sample.Probabilities);
    }

    [Fact]
    public void Load_Overrides_ReplaceOneKeyEach()
    {
        var survey = Load(
            Json,
            Csv,
            "name=007",
            "input.unit=Wh",
            "input.stamp=end",
            """alerts=[{"name":"a","above":1}]""",
            "alerts.0.above=2");

        Assert.Equal(("007", 2), (survey.Name, survey.Alerts[0].Above));
        Assert.Equal(new InputSettings { Unit = "Wh", Stamp = StampConvention.End }, survey.Input);
    }

    [Theory]
    [InlineData("psu", "", true)]
    [InlineData("PSU_ID", "", true)]
    [InlineData("psu", "domains.psu={}", true)]
    [InlineData("psu", "cluster=false", false)]
    [InlineData("Cluster", "", true)]
    [InlineData("Cluster", "domains.cluster={}", false)]
    [InlineData("cluster", """calibrate.cluster={"1":10,"2":10}""", false)]
    [InlineData("cluster", "domains.cluster={} cluster=cluster", true)]
    [InlineData("transformer", "", false)]
    [InlineData("transformer", "cluster=transformer", true)]
    public void Load_ColumnOfClusters_IsFoundByItsNameOrTheKey(string column, string overrides, bool isClustered)
    {
        var csv = $"meter,pi,{column}\nD,0.2,2\nA,0.2,1\nB,0.2,1\nC,0.2,2\n";

        var survey = Load(Json, csv, overrides.Split(' ', StringSplitOptions.RemoveEmptyEntries));

        Assert.Equal(isClustered ? ["1", "1", "2", "2"] : null, survey.Sample.Clusters);
    }

    [Theory]
    [InlineData("Std", "If a meter's id is garbled")]
    [InlineData("Süd", "If 'Süd' is garbled")]
    public void Load_GuessedEncoding_QuotesNoMeter(string tariff, string expected)
    {
        var csv = $"meter,pi,tariff\nMüller,0.1,{tariff}\nB,0.1,{tariff}\n";
        File.WriteAllText(_folder.PathOf("sample.csv"), csv, System.Text.Encoding.Latin1);

        var survey = SurveyLoader.Load(_folder.Write("survey.json", Json), ["domains.tariff={}"]);

        Assert.Contains(expected, Assert.Single(survey.FirstWave.Warnings).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Load_OneLabelTypedTwoWays_Warns()
    {
        var survey = Load(Json, "meter,pi,tariff\nA,0.1,ToU\nB,0.1,TOU\n", "domains.tariff={}");

        Assert.Contains("'ToU' and 'TOU'", Assert.Single(survey.FirstWave.Warnings).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Load_ThousandsOfFaultyRows_ListsTheFirst()
    {
        var rows = string.Concat(Enumerable.Range(0, 2000).Select(row => $"M{row},2\n"));
        var problems = Problems(Json, "meter,pi\n" + rows, "populationSize=5000");

        Assert.Equal(51, problems.Count);
        Assert.Contains("1,950 more problems", problems[^1], StringComparison.Ordinal);
    }

    [Fact]
    public void Settings_NeedNoSample_AndRefuseOne()
    {
        Assert.Equal(VarianceEstimator.Hajek, SurveyLoader.Settings(["variance=hajek"]).Variance);
        Assert.Throws<InputException>(() => SurveyLoader.Settings(["sample=a.csv"]));
    }

    private Survey Load(string json, string csv, params string[] overrides)
    {
        _folder.Write("sample.csv", csv);
        return SurveyLoader.Load(_folder.Write("survey.json", json), overrides);
    }

    private IReadOnlyList<string> Problems(string json, string csv, params string[] overrides) =>
        Assert.Throws<InputException>(() => Load(json, csv, overrides)).Problems;
}
