using StreamSurvey.Statistics;

namespace StreamSurvey.Surveys.Tests;

public sealed class RedrawTests : IDisposable
{
    private static readonly DesignChoice _stratified = Town.Plain with { Floor = 0.8, Strata = "region" };

    private readonly Town _town = new();

    public void Dispose() => _town.Dispose();

    [Fact]
    public void Redraw_Twice_AddsWavesWithTheSurveysOptions_AndChangesNoEarlierFile()
    {
        _town.Draw(_stratified with { Domains = ["tariff"] });
        _town.Redraw();
        var before = _town.Files();
        before.Remove("survey.json");

        var (survey, next) = _town.Redraw(_town.Request(2) with { SampleSize = 50 });

        var frame = FrameReader.Read(_town.Frame(2), ["region"]);
        var plan = SamplingPlan.Create(frame.Sizes, 50, floor: 0.8, strata: frame.Columns["region"]);
        var wave = survey.Waves[2];
        Assert.Equal((Town.Day(3), 220, 50), (wave.From, wave.PopulationSize, wave.Sample.Count));
        Assert.Equal(
            wave.Sample.Meters.Select(id => plan.Probabilities[Array.IndexOf(frame.Meters, id)]),
            wave.Sample.Probabilities);
        Assert.Equal(plan.DPi, wave.DPi);
        Assert.Equal(
            [("tariff=Flex", 40), ("tariff=T0", 90), ("tariff=T1", 90)],
            wave.Domains.Select(domain => (domain.Name, domain.Meters!.Value)));
        var previous = survey.Waves[1].Sample.Meters;
        Assert.Equal(wave.Sample.Meters.Except(previous), Listed("wave-3.connect.csv"));
        Assert.Equal(previous.Except(wave.Sample.Meters), Listed("wave-3.release.csv"));
        Assert.InRange(next.Kept, 34, 40);
        Assert.Empty(before.Except(_town.Files()));
    }

    [Fact]
    public void Redraw_AfterAClusterSample_IsRefused()
    {
        _town.Draw(Town.Plain with { Domains = ["tariff"] });
        Town.Edit(_town.PathOf("survey.json"), "\"sample\":", "\"cluster\": \"tariff\", \"sample\":");

        var refusal = Assert.Throws<InputException>(() => _town.Redraw());

        Assert.Contains("was drawn in clusters", refusal.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void DrawAndRedraw_WithDomainsNamedPsu_SayThatTheyAreNoClusters()
    {
        Town.Edit(_town.Frame(0), "region", "psu");
        Town.Edit(_town.Frame(1), "region", "psu");
        _town.Draw(Town.Plain with { Domains = ["psu"] });

        Assert.All(_town.Redraw().Survey.Waves, wave => Assert.Null(wave.Sample.Clusters));
    }

    [Fact]
    public void Redraw_DomainsThatTheUserChose_StayChosen()
    {
        _town.Draw(_stratified with { Domains = ["tariff"] });
        var json = """{ "name": "t", "populationSize": 200, "sample": "sample.csv", "domains": DOMAINS }""";
        File.WriteAllText(
            _town.PathOf("survey.json"),
            json.Replace("DOMAINS", """{ "tariff": { "T1": {} }, "stratum": {} }""", StringComparison.Ordinal));

        var domains = _town.Redraw().Survey.LaterWaves[0].Domains;

        Assert.Equal(
            [("tariff=T1", 95), ("stratum=north", 70), ("stratum=south", 140)],
            domains.Select(domain => (domain.Name, domain.Meters!.Value)));
    }

    [Theory]
    [InlineData(null, 30, 10)]
    [InlineData(60, 45, 15)]
    public void Redraw_StatedAllocation_IsKeptInProportion(int? n, int north, int south)
    {
        _town.Draw(_stratified with { Allocation = new Dictionary<string, int> { ["north"] = 30, ["south"] = 10 } });

        var strata = _town.Redraw(_town.Request() with { SampleSize = n }).Survey.LaterWaves[0].Sample.Strata!;

        Assert.Equal((north, south), (strata.Count(name => name == "north"), strata.Count(name => name == "south")));
    }

    [Theory]
    [InlineData(SamplingDesign.Cube, 0.5, false, false)]
    [InlineData(SamplingDesign.Pareto, 0.83, true, false)]
    [InlineData(SamplingDesign.Sampford, 0.7, true, true)]
    [InlineData(SamplingDesign.Rejective, 0, false, false)]
    [InlineData(SamplingDesign.Srs, 0.5, true, true)]
    public void Redraw_WithNoRecordOfTheDesign_GivesTheSameWave(
        SamplingDesign design, double floor, bool hasStrata, bool isAllocated)
    {
        var allocation = isAllocated ? new Dictionary<string, int> { ["north"] = 30, ["south"] = 10 } : null;
        _town.Draw(new DesignChoice(design, floor, hasStrata ? "region" : null, allocation, [], Seed: 0));
        DrawnSample Draw() => Redrawer.Draw(new LastWave(_town.Folder), _town.Request()).Drawn;
        var recorded = Draw();

        foreach (var file in new[] { "sample.design.json", "design.txt" })
        {
            File.Delete(_town.PathOf(file));
            var recovered = Draw();
            Assert.Equal(recorded.Plan.Probabilities, recovered.Plan.Probabilities);
            Assert.Equal(recorded.Members, recovered.Members);
        }
    }

    /// <summary>
    /// The fixture is frozen: every later release must read its record, and find the same fingerprints.
    /// </summary>
    [Fact]
    public void Redraw_FrozenRecord_MatchesItsFrameAndSample()
    {
        var folder = Repository.File("tests/Surveys.Tests/Fixtures/design-version-1");

        var previous = new PreviousFrame(new LastWave(folder), new(Path.Combine(folder, "frame.csv")));

        Assert.True(previous.IsRecorded);
        Assert.Equal((0.8, "region", 7), (previous.Choice.Floor, previous.Choice.Strata, previous.Choice.Seed));
        Assert.Equal(new Dictionary<string, int> { ["north"] = 3, ["söder"] = 2 }, previous.Choice.Allocation);
    }

    [Fact]
    public void Redraw_PreviousFrameInAnotherOrder_IsAccepted()
    {
        _town.Draw(_stratified);
        var lines = File.ReadAllLines(_town.Frame(0));
        File.WriteAllLines(_town.Frame(0), lines.Skip(1).Reverse().Prepend(lines[0]));

        Assert.InRange(_town.Redraw().Next.Kept, 30, 40);
    }

    [Fact]
    public void Redraw_WithChanges_WiresEachSupplyUnderItsPresentId()
    {
        var ids = _town.Draw(Town.Plain).Sample.Meters;
        Town.Edit(_town.PathOf("survey.json"), "\"sample\"", "\"changes\": \"changes.csv\", \"sample\"");
        File.WriteAllText(
            _town.PathOf("changes.csv"),
            $"""
            meter,from,change,replacement
            {ids[0]},{Town.Day(1)},replaced,Listed
            {ids[1]},{Town.Day(1)},replaced,Unlisted
            {ids[2]},{Town.Day(9)},replaced,Later
            {ids[3]},{Town.Day(1)},withdrawn,
            {ids[4]},{Town.Day(1)},closed,
            {ids[5]},{Town.Day(1)},replaced,Gone
            """);
        File.Copy(_town.Frame(0), _town.Frame(1), overwrite: true);
        Town.Edit(_town.Frame(1), $"{ids[0]},", "Listed,");
        Town.Edit(_town.Frame(1), $"{ids[2]},", "Later,");
        var rows = File.ReadAllLines(_town.Frame(1))
            .Where(row => row.Split(',')[0] != ids[4] && row.Split(',')[0] != ids[5]);
        File.WriteAllLines(_town.Frame(1), rows);

        var (survey, next) = _town.Redraw();

        var meters = survey.LaterWaves[0].Sample.Meters;
        Assert.Empty(new[] { "Listed", "Unlisted", ids[2], ids[3] }.Except(meters));
        Assert.Equal(["Gone"], next.Release);
        Assert.Equal(2, next.Connect.Except(ids).Count());
        Assert.Equal(37, next.Kept);
        Assert.Collection(
            next.Warnings(),
            warning => Assert.Contains("has 1 closed or withdrawn meter", warning, StringComparison.Ordinal),
            warning => Assert.Contains("link 2 exchanged meters", warning, StringComparison.Ordinal));
        Assert.Empty(_town.Redraw(new(new(_town.Frame(1)), new(_town.Frame(1)), Town.Day(20))).Next.Connect);
    }

    [Theory]
    [InlineData("frame-0.csv", "M0,", "M0b,", "is not the frame of the last wave")]
    [InlineData("frame-0.csv", "\nM1,", "\nM1b,1,north,T0\nM1,", "It has 201 meters")]
    [InlineData("frame-0.csv", "north", "west", "in another stratum")]
    [InlineData("frame-1.csv", "tariff", "plan", "there is no column 'tariff'")]
    [InlineData("town/sample.design.json", "\"version\": 1", "\"version\": 2", "Upgrade StreamSurvey")]
    [InlineData("town/sample.design.json", "\"cube\"", "cube", "delete it to have the design worked out")]
    [InlineData("town/sample.design.json", "\"floor\"", "\"flor\"", "floor: the key is missing")]
    [InlineData("town/sample.csv", ",0.2", ",0.3", "cannot be coordinated")]
    public void Redraw_FaultyInput_IsRefusedAndChangesNothing(string file, string from, string to, string expected)
    {
        _town.Draw(_stratified with { Domains = ["tariff"] });
        Town.Edit(_town.PathOf($"../{file}"), from, to);

        AssertRefused(() => _town.Redraw(), expected);
    }

    [Fact]
    public void Redraw_AnUnsampledSizeDiffersInAFolderOfRelease1_IsRefused()
    {
        var sampled = _town.Draw(Town.Plain).Sample.Meters;
        File.Delete(_town.PathOf("sample.design.json"));
        var unsampled = Enumerable.Range(0, 200).Select(id => $"M{id}").Except(sampled).First();
        Town.Edit(_town.Frame(0), $"\n{unsampled},", $"\n{unsampled},1");

        AssertRefused(() => _town.Redraw(), "no design of draw gives the probabilities");
    }

    [Fact]
    public void Redraw_NewFrameWithBothIdsOfASupply_IsRefused()
    {
        var id = _town.Draw(Town.Plain).Sample.Meters[0];
        Town.Edit(_town.PathOf("survey.json"), "\"sample\"", "\"changes\": \"changes.csv\", \"sample\"");
        File.WriteAllText(_town.PathOf("changes.csv"), $"meter,from,change,replacement\n{id},{Town.Day(1)},replaced,X");
        File.WriteAllText(_town.Frame(1), File.ReadAllText(_town.Frame(0)) + "X,1,north,T0\n");

        AssertRefused(() => _town.Redraw(), $"'{id}', 'X' are one supply");
    }

    [Fact]
    public void Redraw_StratumThatTheAllocationLacks_NeedsANewAllocation()
    {
        _town.Draw(_stratified with { Allocation = new Dictionary<string, int> { ["north"] = 30, ["south"] = 10 } });
        Town.Edit(_town.Frame(1), "north", "west");
        var allocation = new Dictionary<string, int> { ["west"] = 20, ["south"] = 12 };

        AssertRefused(() => _town.Redraw(), "has none for 'west'. Give every stratum's with --allocation");
        Assert.Equal(32, _town.Redraw(_town.Request() with { Allocation = allocation }).Survey.Waves[1].Sample.Count);
    }

    [Fact]
    public void Redraw_NotLaterThanTheLastWave_IsRefused()
    {
        _town.Draw(Town.Plain);
        _town.Redraw();

        AssertRefused(() => _town.Redraw(_town.Request(2) with { From = Town.Day(2) }), "Give a later time");
    }

    [Fact]
    public void Redraw_OverAFileOfTheUsers_IsRefused()
    {
        _town.Draw(Town.Plain);
        File.WriteAllText(_town.PathOf("wave-2.csv"), "mine");

        AssertRefused(() => _town.Redraw(), "wave-2.csv exists already");
    }

    [Theory]
    [InlineData("survey.json", "was edited while redraw ran")]
    [InlineData("wave-2.release.csv", "the folder is as it was")]
    [InlineData("sample.csv", "could not be loaded")]
    public void Write_AfterAnotherProgramWroteAFile_RemovesItsOwnAndKeepsThat(string file, string expected)
    {
        _town.Draw(Town.Plain);
        var last = new LastWave(_town.Folder);
        var writer = new WaveWriter(last);
        var next = Redrawer.Draw(last, _town.Request());
        File.AppendAllText(_town.PathOf(file), "// a note\n");

        AssertRefused(() => writer.Write(next), expected);
    }

    [Fact]
    public void AnticipatedError_OfASimpleRandomSampleOfEqualMeters_IsTheTextbookValue() =>
        Assert.Equal(
            Math.Sqrt((1 - 0.1) / 10), AnticipatedError.Of([.. Enumerable.Repeat(3.0, 100)], _ => 0.1, null), 12);

    private IEnumerable<string> Listed(string file) => File.ReadAllLines(_town.PathOf(file)).Skip(1);

    private void AssertRefused(Action redraw, string expected)
    {
        var before = _town.Files();

        var problems = Assert.Throws<InputException>(redraw).Problems;

        Assert.Contains(expected, string.Join('\n', problems), StringComparison.Ordinal);
        Assert.Equal(before, _town.Files());
    }
}
