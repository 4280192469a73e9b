namespace StreamSurvey.Statistics.Tests;

public class ClusterTests
{
    private const int Size = 5, Drawn = 40, Meters = Size * Drawn;

    [Theory]
    [InlineData(0)]
    [InlineData(8)]
    public void Bands_HoldWhereClustersAreAlike_AlsoIfWholeClustersAreSilent(int silent)
    {
        const int Slots = 12, Draws = 400;
        var levels = Toy.Noise(Slots, 2000, seed: 1);
        var noise = Toy.Noise(Slots, 2000 * Size, seed: 2);
        var population = Toy.Curves(Slots, 2000 * Size, (t, k) => levels[t][k / Size] + (0.2 * noise[t][k]));
        double[] truth = [.. population.Select(slot => slot.Average())];
        var singly = Toy.Equal(Meters, 0.02);
        double Held(SampleDesign design) => Enumerable.Range(0, Draws).Count(seed =>
        {
            int[] drawn = [.. Enumerable.Range(0, 2000)];
            new Random(seed).Shuffle(drawn);
            var slots = Toy.Curves(Slots, Meters, (t, k) => population[t][(drawn[k / Size] * Size) + (k % Size)]);
            Array.ForEach(slots, slot => slot.AsSpan(0, silent * Size).Fill(double.NaN));
            var band = design.Estimate(slots, Toy.Options(Slots));
            return truth.Select((mean, t) => band.Lower[t] <= mean && mean <= band.Upper[t]).All(held => held);
        }) / (double)Draws;

        Assert.InRange(Held(singly), 0, 0.3);
        Assert.InRange(Held(Clustered(singly)), 0.92, 0.995);
    }

    [Theory]
    [InlineData(BandKind.Bootstrap)]
    [InlineData(BandKind.Gaussian)]
    public void EveryFigure_IsThatOfTheClustersSums(BandKind kind)
    {
        var slots = Toy.Noise(6, Meters, seed: 3);
        var options = Toy.Options(6) with { Band = kind, Robust = true };
        var sums = Array.ConvertAll(slots, slot => slot.Chunk(Size).Select(members => members.Sum()).ToArray());
        string[] ids = [.. Enumerable.Range(0, Meters).Select(k => $"m{k:D3}")];
        var ofSums = new SampleDesign(
            (long)(Meters / 1e-9), [.. Enumerable.Repeat(1e-9, Drawn)], [.. ids.Chunk(Size).Select(each => each[0])]);
        var design = new SampleDesign(ofSums.PopulationSize, [.. Enumerable.Repeat(1e-9, Meters)], ids);

        var band = Clustered(design).Estimate(slots, options);

        var expected = ofSums.Estimate(sums, options);
        Near.Equal(expected.Numbers(), band.Numbers(), 1e-5);
        Near.Equal(expected.RobustMean!, band.RobustMean!, 1e-7);
        Near.Equal(expected.RobustVariance!, band.RobustVariance!, 1e-7);
        Assert.StartsWith("Only 40 clusters", band.Warnings[0].Message, StringComparison.Ordinal);
    }

    [Fact]
    public void ACensusOfThePast_NarrowsTheBand_ByCluster()
    {
        var habits = new Habits(meters: Meters / Size * 10, days: 10, seed: 1);
        var (_, drawn) = habits.Sample(Drawn, seed: 1);
        var slots = Toy.Curves(drawn.Length, Meters, (t, k) => drawn[t][k / Size]);
        var options = Habits.Options with { Census = habits.Census, CensusDelaySlots = Habits.Day };

        var band = Habits.Last(Clustered(Toy.Equal(Meters, 0.1)), slots, options);

        var ofClusters = Habits.Last(Toy.Equal(Drawn, 0.1), drawn, options);
        Assert.Equal(Habits.Day, band.CensusSlots);
        Near.Equal(ofClusters.StandardError.Select(error => error / Math.Sqrt(0.9)), band.StandardError);
    }

    [Fact]
    public void OneClusterThatReports_CannotShowTheError_SoTheBandIsWidened()
    {
        var slots = Toy.Curves(1, 60, (_, k) => k < 20 ? 1 : double.NaN);
        var design = Toy.Equal(60, 0.1).WithClusters([.. Enumerable.Range(0, 60).Select(k => $"{k / 20}")]);

        var band = design.Estimate(slots);

        Assert.InRange(band.StandardError[0], 0.9, 1);
        Assert.Contains("fewRespondents", band.Codes());
    }

    [Fact]
    public void ADominantCluster_IsNamedByItsLargestReading()
    {
        var slots = Toy.Noise(1, Meters, seed: 4);
        slots[0][17] = 500;

        var found = Toy.Estimator(Clustered(Toy.Equal(Meters, 0.1)), slots).LargestShare(0);

        Assert.True(found is { Meter: 17, Value: 500, Dominates: true });
    }

    [Fact]
    public void AWaveThatKeepsTheClusters_UnderOtherLabels_GivesTheFiguresOfOneWave()
    {
        string[] ids = [.. Enumerable.Range(0, Meters).Select(k => $"m{k}")];
        var design = new SampleDesign(10 * Meters, [.. ids.Select(_ => 0.1)], ids);
        var curves = new ArrayCurves(Toy.Noise(8, Meters, seed: 5));
        var first = new WaveSample(0, Clustered(design), curves, Toy.Options(8), Domain: null);
        string[] relabelled = [.. ids.Select((_, k) => $"{99 - (k / Size)}")];
        var waved = new RollingEstimator(first);

        waved.AddWave(first with { From = 4, Design = design.WithClusters(relabelled) });

        var single = new RollingEstimator(first);
        Near.Equal(single.Covariance().Cast<double>(), waved.Covariance().Cast<double>());
        Near.Equal(single.Estimate().Numbers(), waved.Estimate().Numbers(), 1e-6);
    }

    [Fact]
    public void ALonelyCluster_IsRefused_UnlessItIsCertain()
    {
        string[] strata = ["a", "a", "b", "b"];
        string[] clusters = ["1", "2", "1", "1"];

        var refusal = Assert.Throws<ArgumentException>(
            () => new SampleDesign(8, [0.5, 0.5, 0.5, 0.5], strata: strata).WithClusters(clusters));
        var certain = new SampleDesign(6, [0.5, 0.5, 1, 1], strata: strata).WithClusters(clusters);

        Assert.StartsWith("Stratum 'b' has only one cluster", refusal.Message, StringComparison.Ordinal);
        Near.Equal(2.0 / 6, certain.Estimate([[1, 2, 7, 9]]).StandardError[0]);
    }

    private static SampleDesign Clustered(SampleDesign design) =>
        design.WithClusters([.. Enumerable.Range(0, design.SampleSize).Select(k => $"{k / Size}")]);
}
