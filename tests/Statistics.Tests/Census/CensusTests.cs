namespace StreamSurvey.Statistics.Tests;

public class CensusTests
{
    private static readonly Habits Population = new(meters: 2000, days: 12, seed: 1);
    private static readonly EstimatorOptions Late = Habits.Options with { CensusDelaySlots = 2 * Habits.Day };

    [Theory]
    [InlineData(0, false)]
    [InlineData(0.2, false)]
    [InlineData(0.2, true)]
    public void ACensus_CutsTheError_AndTheVarianceStaysTrue(double lostDays, bool ofDomain)
    {
        var options = new StudyOptions
        {
            Draws = 400,
            Bands = [],
            Estimator = Late with { Fill = FillMethod.History },
            Loss = new ReadingLoss(LossKind.Outages, lostDays, Habits.Day),
            Domain = ofDomain ? [.. Enumerable.Range(0, 1200)] : null,
        };

        var narrowed = Population.Study(200, options);
        var plain = Population.Study(200, options with { Estimator = Habits.Options });

        Assert.InRange(narrowed.RelativeRmse!.Value / plain.RelativeRmse!.Value, 0.2, 0.6);
        Assert.InRange(narrowed.RelativeBias!.Value, -0.003, 0.003);
        Assert.InRange(narrowed.VarianceErrors!.SquaredBias, 0, 0.02);
        Assert.InRange(narrowed.Warned.GetValueOrDefault("censusContradicted"), 0, 0.02);
    }

    [Fact]
    public void ReadingsThatRepeatEachDay_GiveTheTrueMean()
    {
        double[] levels = Toy.Noise(1, 500, seed: 2)[0];
        var slots = Toy.Curves(96, 100, (_, k) => levels[k]);

        var band = Habits.Last(Toy.Equal(100, 0.2), slots, Late with { Census = _ => levels.Average() });

        Assert.All(band.Mean, mean => Near.Equal(levels.Average(), mean));
        Assert.All(band.StandardError, error => Assert.InRange(error, 0, 1e-12));
        Assert.Equal(Habits.Day, band.CensusSlots);
    }

    [Fact]
    public void APastThatSaysNothing_CostsAlmostNothing()
    {
        var noise = new Habits(meters: 2000, days: 12, seed: 3, strength: 0);
        var (design, slots) = noise.Sample(300, seed: 1);

        var band = Habits.Last(design, slots, Late with { Census = noise.Census });

        Near.Equal(Habits.Last(design, slots, Habits.Options).StandardError.Sum(), band.StandardError.Sum(), 0.01);
    }

    [Theory]
    [InlineData(double.NaN, false)]
    [InlineData(1000, true)]
    [InlineData(1.2, true)]
    [InlineData(0.8, true)]
    public void AnAbsentOrContradictedCensus_LeavesThePlainEstimate(double factor, bool warns)
    {
        var (design, slots) = Population.Sample(300, seed: 2);

        var band = Habits.Last(design, slots, Late with { Census = slot => factor * Population.Census(slot) });

        Assert.Equal(Habits.Last(design, slots, Habits.Options).Numbers(), band.Numbers());
        Assert.Equal(warns, band.Codes().Contains("censusContradicted"));
        Assert.Equal(0, band.CensusSlots);
    }

    [Fact]
    public void ACensusWithTheRightLevelAndTheWrongShape_IsNotUsed()
    {
        var (design, slots) = Population.Sample(300, seed: 2);
        double Census(long slot) => Population.Census(slot) + (slot % Habits.Day < 4 ? 0.8 : -0.8);

        var band = Habits.Last(design, slots, Late with { Census = Census });

        Assert.Equal(0, band.CensusSlots);
        Assert.Contains("censusContradicted", band.Codes());
    }

    [Fact]
    public void ACensusWithNoDelay_IsRefused()
    {
        var (design, slots) = Population.Sample(30, seed: 2);
        var options = Habits.Options with { Census = Population.Census };

        var refusal = Assert.Throws<ArgumentException>(() => design.Estimate(slots, options));

        Assert.Contains("CensusDelaySlots", refusal.Message, StringComparison.Ordinal);
    }
}
