namespace StreamSurvey.Statistics.Tests;

/// <summary>A domain with 150 meters in one stratum and a silent one in another, and no sizes.</summary>
public class OutsideDonorTests
{
    private const double Gap = double.NaN;
    private const int Silent = 150;
    private const int Meters = 200;

    private static readonly Domain Members = new([.. Enumerable.Range(0, Silent + 1)]);

    /// <summary>The first stratum's meters have a weight of 10, and the second's of 50.</summary>
    private static readonly SampleDesign Design = new(
        4000,
        [.. Enumerable.Range(0, Meters).Select(k => k < Silent ? 0.1 : 0.02)],
        strata: [.. Enumerable.Range(0, Meters).Select(k => k < Silent ? "homes" : "works")]);

    [Theory]
    [InlineData(1, 20)]
    [InlineData(20, 1)]
    public void SilentMember_TakesItsStratumsMean_WithAnAllowanceFromTheLargerLevel(double homes, double works)
    {
        var band = Toy.Band(Design, Readings(1, homes, _ => works), Members);

        var slots = Readings(1, homes, _ => works);
        slots[0][Silent] = works;
        double samplingError = Toy.Band(Design, slots, Members).StandardError[0];
        double allowance = 50 * 20 * Math.Sqrt(1 + (1.0 / 49)) / 1550;
        Near.Equal(((1500 * homes) + (50 * works)) / 1550, band.Mean[0]);
        Near.Equal(double.Hypot(samplingError, allowance), band.StandardError[0]);
        Assert.Equal(["fewRespondents", "outsideDonors"], band.Codes().Except(["dominantMeter"]));
        Assert.NotNull(band.Total);
    }

    [Fact]
    public void OutsidersInAShortGap_AreInterpolated()
    {
        double[] works = [10, Gap, Gap, 40];

        var band = Toy.Band(Design, Readings(4, homes: 0, t => works[t]), Members);

        Near.Equal(new[] { 10, 20, 30, 40 }.Select(level => level * 50.0 / 1550), band.Mean);
    }

    [Fact]
    public void OneOutsiderThatReadsZero_TakesItsAllowanceFromTheSlotsAround()
    {
        var slots = Readings(2, homes: 0, _ => Gap);
        slots[0][Meters - 1] = 30;
        slots[1][Meters - 1] = 0;

        var band = Toy.Band(Design, slots, Members);

        Assert.Equal(0, band.Mean[1]);
        Near.Equal(50 * 30 * Math.Sqrt(2) / 1550, band.StandardError[1]);
    }

    [Fact]
    public void WholeStratumSilent_GivesNoEstimate_AndSaysWhy()
    {
        var band = Toy.Band(Design, Readings(3, homes: 1, _ => Gap), Members);

        var warning = Assert.Single(band.Warnings);
        Assert.Empty(band.Mean);
        Assert.Equal("noEstimate", warning.Code);
        Assert.Contains("In 3 slots, a whole stratum is silent", warning.Message);
    }

    [Fact]
    public void OutsidersLateReading_RevisesTheDomain()
    {
        var slots = Readings(2, homes: 1, t => t == 0 ? 5 : Gap);
        var estimator = Toy.Estimator(Design, slots, Members);
        Assert.Equal(Gap, estimator.Estimate().Mean[1]);

        slots[1][Meters - 1] = 7;
        estimator.Invalidate(1);

        Near.Equal(1850.0 / 1550, estimator.MeanOf(1));
        Assert.Equal(Toy.Band(Design, slots, Members).Numbers(), estimator.Estimate().Numbers());
    }

    [Fact]
    public void AnyOrderOfOutsidersReadings_GivesTheBitsOfAFreshEstimator()
    {
        const int Slots = 14;
        var random = new Random(1);
        var slots = Readings(Slots, homes: 1, _ => Gap);
        var options = Toy.Options(6) with { MaxGapSlots = 2, Replicates = 64 };
        var rolling = new RollingEstimator(Design, new ArrayCurves(slots), options, Members);
        for (int round = 0; round < 300; round++)
        {
            int slot = random.Next(Slots);
            int end = random.Next(6, Slots + 1);
            slots[slot][Meters - random.Next(1, 3)] = random.Next(2) == 0 ? Gap : random.Next(50);
            rolling.Invalidate(slot);
            rolling.MoveTo(end);

            var fresh = new RollingEstimator(Design, new ArrayCurves(slots), options, Members);
            fresh.MoveTo(end);
            Assert.Equal(fresh.Estimate().Numbers(), rolling.Estimate().Numbers());
            Assert.Equal(fresh.Estimate().Warnings, rolling.Estimate().Warnings);
        }
    }

    /// <summary>The domain has 1,500 homes and 50 works, which use up to twice what other works do.</summary>
    [Theory]
    [InlineData(1, 1)]
    [InlineData(20, 1)]
    [InlineData(20, 2)]
    public void Band_HoldsTheDomainsTrueMean(double works, double excess)
    {
        const int Draws = 200;
        const int Slots = 6;
        double truth = (1500 + (50 * works * excess)) / 1550;
        int held = 0;
        for (int draw = 0; draw < Draws; draw++)
        {
            var noise = Toy.Noise(Slots, Meters, seed: draw);
            var slots = Readings(Slots, homes: 1, _ => works);
            var band = Toy.Band(Design, Toy.Curves(Slots, Meters, (t, k) => slots[t][k] * noise[t][k]), Members);
            held += band.Lower.Max() <= truth && truth <= band.Upper.Min() ? 1 : 0;
        }

        Assert.InRange(held, 0.92 * Draws, Draws);
    }

    private static double[][] Readings(int slots, double homes, Func<int, double> worksAt) =>
        Toy.Curves(slots, Meters, (t, k) => k switch
        {
            < Silent => homes,
            Silent => Gap,
            _ => worksAt(t),
        });
}
