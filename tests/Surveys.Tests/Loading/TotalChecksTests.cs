using StreamSurvey.Statistics;

namespace StreamSurvey.Surveys.Tests;

public sealed class TotalChecksTests : IDisposable
{
    private const int Population = 4000;

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(300, "", "sample: sample.csv has 300 meters, but 500 were drawn")]
    [InlineData(499, "", "sample: sample.csv has 499 meters, but 500 were drawn")]
    [InlineData(499, "sample.design.json", "has 499 meters, but 500 were drawn")]
    [InlineData(499, "design.txt", "has 499 meters, but 500 were drawn")]
    [InlineData(470, "design.txt sample.design.json", "dPi: it comes to 4")]
    [InlineData(300, "design.txt sample.design.json", "populationSize: it is 4,000, but the weights (1/pi) in")]
    public void ACutSample_IsRefused_ByWhateverEvidenceIsLeft(int rows, string lost, string expected)
    {
        Draw(500);
        Cut("sample.csv", rows);
        Array.ForEach(lost.Split(' ', StringSplitOptions.RemoveEmptyEntries), Delete);

        Assert.Contains(expected, OnlyProblem(), StringComparison.Ordinal);
    }

    [Fact]
    public void ACutLaterWave_IsRefused()
    {
        Draw(500);
        var last = new LastWave(_folder.PathOf("s"));
        var frame = new FrameSource(_folder.PathOf("frame.csv"), null);
        new WaveWriter(last).Write(Redrawer.Draw(last, new(frame, frame, new UnixTime(86_400))));
        Cut("wave-2.csv", 497);

        Assert.Contains("waves.0.sample: wave-2.csv has 497 meters", OnlyProblem(), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("populationSize=5200", "populationSize: it is 5,200, but the weights")]
    [InlineData("populationSize=3200", "populationSize: it is 3,200, but the weights")]
    [InlineData("dPi=350", "dPi: it comes to 350, but sample.csv puts it near 4")]
    [InlineData("domains.tariff.ToU.meters=2500", "meters in the domain 'tariff=ToU' is 2,500, but sample.csv puts")]
    [InlineData("domains.tariff.ToU.meters=400", "meters in the domain 'tariff=ToU' is 400, but")]
    [InlineData("domains.tariff.ToU.size=3e3", "the size of the domain 'tariff=ToU' is 3,000, but")]
    [InlineData("domains.tariff.Eco.meters=900", "the domain 'tariff=Eco' is 900, but sample.csv puts it near 0")]
    [InlineData("ratio.size=6500", "ratio: the total of 'size' is 6,500, but sample.csv puts it near 5,")]
    public void ATotalThatChanceCannotExplain_IsRefused(string assignment, string expected)
    {
        Draw(500);

        Assert.Contains(expected, OnlyProblem(assignment), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(SamplingDesign.Srs, 0.5)]
    [InlineData(SamplingDesign.Pareto, 0.5)]
    [InlineData(SamplingDesign.Pareto, 0)]
    public void TrueSamples_Load_EvenWithNoRecordOfTheirDraw(SamplingDesign design, double floor)
    {
        foreach (var (seed, n) in Enumerable.Repeat<int[]>([2, 5, 30, 300], 10).SelectMany(sizes => sizes).Index())
        {
            Draw(n, design, floor, seed, spread: 1.3);
            Delete("design.txt");
            Delete("sample.design.json");

            Assert.Equal(n, SurveyLoader.Load(_folder.PathOf("s"), []).Sample.Count);
        }
    }

    [Fact]
    public void MetersTooSmallToBeDrawn_AreNoFault_ButAnotherPopulationSizeIs()
    {
        Draw(500, floor: 0, tinyShare: 0.5);

        Assert.Empty(SurveyLoader.Load(_folder.PathOf("s"), []).FirstWave.Warnings);
        Assert.Contains("populationSize: it is 8,000", OnlyProblem("populationSize=8000"), StringComparison.Ordinal);
    }

    [Fact]
    public void AnotherSampleInTheSameFolder_Loads_WhateverTheOldRecordSays()
    {
        Draw(500);
        string[] records = ["s/design.txt", "s/sample.design.json"];
        var old = Array.ConvertAll(records, name => File.ReadAllText(_folder.PathOf(name)));
        Draw(300);
        _folder.Write(records[0], old[0]);
        _folder.Write(records[1], old[1]);

        Assert.Equal(300, SurveyLoader.Load(_folder.PathOf("s"), []).Sample.Count);
    }

    private void Draw(
        int n,
        SamplingDesign design = SamplingDesign.Pareto,
        double floor = 0.5,
        int seed = 1,
        double spread = 0.7,
        double tinyShare = 0)
    {
        var random = new Random(1);
        var rows = Enumerable.Range(0, Population).Select(k =>
        {
            var size = Math.Exp(spread * MathNet.Numerics.Distributions.Normal.Sample(random, 0, 1));
            size *= random.NextDouble() < tinyShare ? 1e-6 : 1;
            return FormattableString.Invariant($"m{k},{size:R},{(k % 4 == 0 ? "ToU" : "Std")}\n");
        });
        var path = _folder.Write("frame.csv", "meter,size,tariff\n" + string.Concat(rows));
        var frame = FrameReader.Read(path, ["tariff"]);
        var choice = new DesignChoice(design, floor, null, null, ["tariff"], seed);
        new SurveyFolderWriter(_folder.PathOf("s"), choice, replace: true).Write(new DrawnSample(frame, choice, n));
    }

    private void Cut(string name, int rows) =>
        File.WriteAllLines(_folder.PathOf($"s/{name}"), File.ReadAllLines(_folder.PathOf($"s/{name}"))[..(rows + 1)]);

    private void Delete(string name) => File.Delete(_folder.PathOf($"s/{name}"));

    private string OnlyProblem(params string[] overrides) =>
        Assert.Single(Assert.Throws<InputException>(() => SurveyLoader.Load(_folder.PathOf("s"), overrides)).Problems)
            .Replace(_folder.PathOf("s") + Path.DirectorySeparatorChar, "", StringComparison.Ordinal);
}
