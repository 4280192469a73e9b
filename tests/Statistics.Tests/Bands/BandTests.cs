namespace StreamSurvey.Statistics.Tests;

public class BandTests
{
    [Theory]
    [InlineData(200)]
    [InlineData(6000)]
    public void CurvesOfOneShape_GiveTheGaussianCutoffOfOneSlot(int meters)
    {
        var levels = Toy.Noise(1, meters, seed: 1)[0];
        var curves = new ArrayCurves(Toy.Curves(3, meters, (t, k) => levels[k] * (t + 1)));
        var options = Toy.Options(3) with { Band = BandKind.Gaussian, Replicates = 10_000 };

        var band = new RollingEstimator(Toy.Equal(meters, 0.1), curves, options).Estimate();

        Assert.Equal(1.96, band.CriticalUpper, 0.05);
        Assert.Equal(band.CriticalUpper, band.CriticalLower);
    }

    [Theory]
    [InlineData(BandKind.Gaussian, 1000)]
    [InlineData(BandKind.Bootstrap, 1000)]
    [InlineData(BandKind.Bootstrap, 5000)]
    public void IndependentSlots_GiveSidaksCutoff(BandKind kind, int meters)
    {
        var random = new Random(2);
        var curves = new ArrayCurves(Toy.Curves(10, meters, (_, _) => random.NextDouble()));

        var band =
            new RollingEstimator(Toy.Equal(meters, 0.01), curves,
                Toy.Options(10) with { Band = kind, Replicates = 5000 }).Estimate();

        // Φ⁻¹((1 + 0.95^(1/10)) / 2).
        Assert.Equal(2.80, band.CriticalLower, 0.1);
        Assert.Equal(2.80, band.CriticalUpper, 0.1);
    }

    [Fact]
    public void Bootstrap_EqualsAPlainComputationOverAllReplicates()
    {
        const int Meters = 150, Slots = 30, Replicates = 999, Rank = 25;
        var slots = Toy.Noise(Slots, Meters, seed: 3);
        slots[4][0] = 60;
        slots[9][1] = -60;
        var design = Toy.Equal(Meters, 1e-9);
        var options = Toy.Options(Slots) with { Replicates = Replicates };
        var weights = design.WeightsFor(options);

        var band = new RollingEstimator(design, new ArrayCurves(slots), options).Estimate();

        double[][] statistics = [.. slots.Select(Statistics)];
        double[] Reach(int sign)
        {
            double[] guards = [.. statistics.Select(slot =>
                Math.Max(1, Ranked(slot.Select(value => sign * value)) / (1.959964 + 1.5)))];
            double cutoff = Ranked(Enumerable.Range(0, Replicates).Select(b =>
                Enumerable.Range(0, Slots).Max(t => sign * statistics[t][b] / guards[t])));
            return [.. guards.Select((guard, t) => cutoff * guard * band.StandardError[t])];
        }

        Near.Equal(Reach(1), band.Mean.Zip(band.Lower, (mean, lower) => mean - lower), 1e-4);
        Near.Equal(Reach(-1), band.Upper.Zip(band.Mean, (upper, mean) => upper - mean), 1e-4);
        Near.Equal(
            statistics.Select((slot, t) =>
                band.Mean[t] + (Math.Max(1.959964, Ranked(slot.Select(value => -value))) * band.StandardError[t])),
            band.PointwiseUpper,
            1e-4);

        static double Ranked(IEnumerable<double> values) => values.OrderDescending().ElementAt(Rank - 1);

        double[] Statistics(double[] readings)
        {
            double mean = readings.Average(), norm = Math.Sqrt(readings.Sum(y => (y - mean) * (y - mean)));
            return [.. Enumerable.Range(0, Replicates).Select(b =>
            {
                double count = 0, first = 0, second = 0;
                for (int k = 0; k < Meters; k++)
                {
                    double w = weights.At(k, b), u = (readings[k] - mean) / norm;
                    count = count + w;
                    first = first + (w * u);
                    second = second + (w * u * u);
                }

                return first / Math.Sqrt(Math.Max(0.01, second - (first * first / count)));
            })];
        }
    }

    [Theory]
    [InlineData(300)]
    [InlineData(-300)]
    [InlineData(1e12)]
    public void WildReadings_OfEitherSign_StayInTheirSlot(double wild)
    {
        var design = Toy.Equal(400, 0.05);
        var slots = Toy.Noise(48, 400, seed: 4);
        var before = Toy.Band(design, slots);

        slots[7][3] = wild;
        var after = Toy.Band(design, slots);

        Assert.InRange((after.Upper[30] - after.Lower[30]) / (before.Upper[30] - before.Lower[30]), 0.95, 1.08);
        Assert.Contains("dominantMeter", after.Codes());
        Assert.All(after.Numbers(), number => Assert.True(double.IsFinite(number)));
    }

    [Fact]
    public void NegatedReadings_MirrorTheBand()
    {
        var design = Toy.Equal(120, 0.1);
        var slots = Toy.Noise(12, 120, seed: 5, loss: 0.1);

        var band = Toy.Band(design, slots);
        var mirrored = Toy.Band(design, Toy.Curves(12, 120, (t, k) => -slots[t][k]));

        Assert.Equal(band.Upper, mirrored.Lower.Select(lower => -lower));
        Assert.True(
            band.CriticalUpper > band.CriticalLower, "Loads skewed upwards need a band that reaches further up.");
    }

    [Theory]
    [InlineData(2, BandKind.Bootstrap)]
    [InlineData(5, BandKind.Bootstrap)]
    [InlineData(5, BandKind.Gaussian)]
    public void TinySampleWithASlotOfZeros_GivesAFiniteBandAndAWarning(int meters, BandKind kind)
    {
        var slots = Toy.Noise(48, meters, seed: 6);
        Array.Clear(slots[10]);

        var band = Toy.Equal(meters, 0.01).Estimate(slots, Toy.Options(48) with { Band = kind });

        Assert.All(band.Numbers(), number => Assert.True(double.IsFinite(number)));
        Assert.Equal((0, 0), (band.Lower[10], band.Upper[10]));
        Assert.True(band.Upper[0] - band.Mean[0] > 2.5 * band.StandardError[0]);
        Assert.Contains("smallSample", band.Codes());
    }

    [Fact]
    public void ReadingsThatWouldOverflow_GiveNoEstimate()
    {
        var band = Toy.Band(
            Toy.Equal(3, 0.001), [[1, 2, 3], [1e308, 1, -1e308], [1e200, 1, 1], [1, double.PositiveInfinity, 1]]);

        Near.Equal([2, 1], [band.Mean[0], band.Mean[3]]);
        Assert.Equal([double.NaN, double.NaN], band.Upper.Skip(1).Take(2));
        Assert.DoesNotContain(band.Numbers(), double.IsInfinity);
    }

    [Fact]
    public void MeterIds_NotPositions_FixTheReplicates()
    {
        var slots = Toy.Noise(6, 50, seed: 7);
        string[] ids = [.. Enumerable.Range(0, 50).Select(k => $"m{k}")];
        double[] pi = [.. Enumerable.Repeat(0.1, 50)];
        var design = new SampleDesign(500, pi, ids);

        var band = Toy.Band(design, slots);
        var reversed = Toy.Band(
            new SampleDesign(500, pi, [.. Enumerable.Reverse(ids)]), Toy.Curves(6, 50, (t, k) => slots[t][49 - k]));
        var reseeded =
            new RollingEstimator(design, new ArrayCurves(slots), Toy.Options(6) with { Seed = 1 }).Estimate();

        Near.Equal(band.Upper, reversed.Upper, 1e-5);
        Assert.NotEqual(band.CriticalUpper, reseeded.CriticalUpper);
    }

    [Fact]
    public void TooFewReplicatesForTheConfidence_Warn()
    {
        var options = Toy.Options(2) with { Confidence = 0.999 };

        var band =
            new RollingEstimator(Toy.Equal(200, 0.1), new ArrayCurves(Toy.Noise(2, 200, seed: 8)), options).Estimate();

        Assert.Equal(["fewReplicates"], band.Codes());
    }
}
