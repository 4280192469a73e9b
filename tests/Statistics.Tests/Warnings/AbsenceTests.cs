namespace StreamSurvey.Statistics.Tests;

/// <summary>No estimate is absent without a warning that says why.</summary>
public class AbsenceTests
{
    private const double Gap = double.NaN;

    private static readonly string[] AbsenceCodes = ["noEstimate", "lateStart", "missingSlots", "noTotal"];

    [Fact]
    public void YoungWindow_HasNoWarning()
    {
        var band = Toy.Band(Toy.Equal(3, 1), [[], [Gap, Gap, Gap], [1, 2, 3]]);

        Assert.Equal(2, band.Start);
        Assert.Empty(band.Warnings);
    }

    [Fact]
    public void WindowWithNoReadings_SaysSo() =>
        AssertWarns(Toy.Band(Toy.Equal(3, 1), [[], []]), "noEstimate", "No meter has reported");

    [Fact]
    public void FirstSlotsBelowTheQuorum_AreCountedFromTheFirstReading()
    {
        var curves = new ArrayCurves([[], [1, Gap, Gap], [], [1, 2, 3]]);
        var options = Toy.Options(4) with { MinimumRespondents = 2 };

        var band = new RollingEstimator(Toy.Equal(3, 1), curves, options).Estimate();

        AssertWarns(band, "lateStart", "leave out 2 slots at the start.");
        AssertWarns(band, "lateStart", "In 1 slot, too few of the sample's meters reported.");
    }

    [Fact]
    public void OutageAcrossTheWindowsStart_IsNoYoungWindow()
    {
        var curves = new ArrayCurves([[1, 2, 3], [], [], [], [], [], [1, 2, 3]]);
        var estimator = new RollingEstimator(Toy.Equal(3, 1), curves, Toy.Options(5));

        estimator.MoveTo(7);

        AssertWarns(estimator.Estimate(), "lateStart", "In 4 slots, no meter reported.");
    }

    [Fact]
    public void DomainThatReportsLaterThanTheSample_SaysSo()
    {
        var band = Toy.TinyBand(Toy.Equal(3, 1), [[Gap, Gap, 3], [1, 2, 3]], new Domain([0, 1]));

        AssertWarns(band, "lateStart", "none of the domain's meters reported");
    }

    [Theory]
    [InlineData(0, "lateStart")]
    [InlineData(1, "missingSlots")]
    public void Overflow_IsNotBlamedOnMissingReadings(int slot, string code)
    {
        var band = Toy.Band(Toy.Equal(3, 1), Toy.Curves(2, 3, (t, _) => t == slot ? 1e200 : 1));

        AssertWarns(band, code, "too large to compute");
        Assert.DoesNotContain("too few", band.Warnings[0].Message);
    }

    [Fact]
    public void TotalThatOverflows_SaysSo()
    {
        var band = Toy.TinyBand(new SampleDesign(9, [1e-308, 0.5, 0.5]), [[1, 1, 1], [1, 1, 1]], new Domain([0, 1]));

        Assert.Null(band.Total);
        AssertWarns(band, "noTotal", "too large");
    }

    [Fact]
    public void OnRandomSurveys_EachAbsenceHasItsWarning_AndNoWarningIsIdle()
    {
        var seen = new HashSet<string>();
        for (int seed = 0; seed < 3000; seed++)
        {
            var random = new Random(seed);
            int meters = 2 * random.Next(2, 7);
            var slots = RandomReadings(random, meters);
            int[] members = [.. Enumerable.Range(0, meters).Where(_ => random.Next(3) == 0)];
            var domain = random.Next(2) == 0 ? null : new Domain(members, random.Next(2) == 0 ? null : 50);
            var options = Toy.Options(slots.Length) with
            {
                Replicates = 64,
                MaxGapSlots = random.Next(3),
                MinimumRespondents = random.Next(4),
                MinimumDomainMeters = random.Next(1, 4),
            };
            var design = RandomDesign(random, meters);

            var band = new RollingEstimator(design, new ArrayCurves(slots), options, domain).Estimate();

            string[] codes = [.. band.Codes().Intersect(AbsenceCodes)];
            bool isTooSmall = band.Warnings.Any(warning => warning.Message.Contains("Merge it"));
            Assert.Equal(isTooSmall ? [] : ExpectedCodes(band, slots), codes);
            Assert.True(!isTooSmall || band.Mean.Count == 0);
            Assert.Equal(band.Mean.Count == 0, band.Peak is null);
            Assert.DoesNotContain(band.Numbers(), double.IsInfinity);
            seen.UnionWith(codes);
        }

        Assert.Equal(AbsenceCodes.Order(), seen.Order());
    }

    private static IEnumerable<string> ExpectedCodes(BandEstimate band, double[][] slots)
    {
        if (band.Mean.Count == 0)
        {
            yield return "noEstimate";
            yield break;
        }

        if (slots.Take((int)band.Start).Any(slot => slot.Any(double.IsFinite)))
        {
            yield return "lateStart";
        }

        if (band.Mean.Any(double.IsNaN))
        {
            yield return "missingSlots";
        }
        else if (band.Total is null)
        {
            yield return "noTotal";
        }
    }

    /// <summary>Meters come in pairs that share a stratum and a probability, so that no stratum is lonely.</summary>
    private static SampleDesign RandomDesign(Random random, int meters)
    {
        double[] probabilities = random.GetItems([1, 0.5, 0.1, 0.1, 1e-307], meters / 2);
        string[] strata = random.GetItems(["a", "b", "c"], meters / 2);
        T[] Paired<T>(T[] values) => [.. values.SelectMany(value => new[] { value, value })];
        double[]? sizes = random.Next(2) == 0 ? null : random.GetItems([0.0, 1, 5], meters);
        return new SampleDesign(100, Paired(probabilities), strata: Paired(strata), sizes: sizes);
    }

    private static double[][] RandomReadings(Random random, int meters)
    {
        double[] losses = random.GetItems([0, 0, 0.3, 0.8, 1], random.Next(1, 7));
        double[] levels = random.GetItems([1, 1, 1, 1, 1, 0, -1, 1e200, double.PositiveInfinity], losses.Length);
        return Toy.Curves(losses.Length, meters, (t, _) =>
            random.NextDouble() < losses[t] ? Gap : levels[t] * random.Next(1, 4));
    }

    private static void AssertWarns(BandEstimate band, string code, string cause) =>
        Assert.Contains(cause, Assert.Single(band.Warnings, warning => warning.Code == code).Message);
}
