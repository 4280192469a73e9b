namespace StreamSurvey.Statistics.Tests;

public class OptionRollingTests
{
    private const int Meters = 120;

    /// <summary>Options, closures and waves together must not make a result depend on how it was reached.</summary>
    [Theory]
    [InlineData(1, FillMethod.Size, 0, false, false)]
    [InlineData(2, FillMethod.History, 0, false, false)]
    [InlineData(3, FillMethod.Size, 11, false, false)]
    [InlineData(4, FillMethod.History, 16, true, false)]
    [InlineData(5, FillMethod.History, 1, true, true)]
    public void AnyOrderOfUpdates_GivesTheBitsOfAFreshEstimator(
        int seed, FillMethod fill, int delay, bool calibrated, bool ofDomain)
    {
        var random = new Random(seed);
        var population = new Habits(Meters, days: 20, seed);
        var slots = Toy.Curves(population.Slots.Length, Meters, (t, k) => population.Slots[t][k]);
        double[] census = [.. population.Means];
        long end = 100;
        var options = Habits.Options with
        {
            WindowSlots = 20,
            Replicates = 64,
            Fill = fill,
            CensusDelaySlots = delay,
            Robust = true,
        };
        long[] closedFrom = [.. Enumerable.Range(0, Meters).Select(k => k % 40 == 0 ? 70 + (k / 2) : long.MaxValue)];
        var rolling = Create();
        var codes = new HashSet<string>();
        int censusSlots = 0;

        for (int round = 0; round < 120; round++)
        {
            for (int change = random.Next(4); change > 0; change--)
            {
                int slot = (int)Math.Clamp(end + 2 - random.Next(random.Next(2) == 0 ? 24 : 110), 0, slots.Length - 1);
                double limit = random.GetItems([0, 0.3, 1.3, 99], 1)[0];
                slots[slot] = Array.ConvertAll(population.Slots[slot], value => value > limit ? double.NaN : value);
                rolling.Invalidate(slot);
                rolling.LargestShare(end - 1 - random.Next(20));
                slot = random.Next(slots.Length);
                census[slot] = population.Means[slot] * random.GetItems([1, 1.02, double.NaN], 1)[0];
                rolling.InvalidateCensus(slot);
            }

            // The first wave is never left behind, so the window may go back.
            end = random.Next(10) == 0 ? random.Next(60, 130) : Math.Min(end + random.Next(-1, 3), 129);
            rolling.MoveTo(end);
            var fresh = Create();
            fresh.MoveTo(end);
            var expected = fresh.Estimate();
            var actual = rolling.Estimate();
            Assert.Equal(expected.Numbers(), actual.Numbers());
            Assert.Equal(expected.RobustMean, actual.RobustMean);
            Assert.Equal(expected.Warnings, actual.Warnings);
            Assert.Equal(fresh.Covariance().Cast<double>(), rolling.Covariance().Cast<double>());
            Assert.Equal(actual.Mean[^1], MeanAlone(end - 1));
            codes.UnionWith(actual.Codes());
            censusSlots += actual.CensusSlots;
        }

        Assert.Contains("missingMetersDiffer", codes);
        Assert.Equal(delay > 0, censusSlots > 0);

        double MeanAlone(long slot)
        {
            var estimator = Create();
            estimator.MoveTo(end);
            return estimator.MeanOf(slot);
        }

        RollingEstimator Create()
        {
            var estimator = new RollingEstimator(WaveFrom(0, probability: 0.1));
            estimator.AddWave(WaveFrom(110, probability: 0.2));
            return estimator;
        }

        WaveSample WaveFrom(long from, double probability)
        {
            string[] ids = [.. Enumerable.Range(0, Meters).Select(k => $"m{k}")];
            var design = new SampleDesign((long)(Meters / probability), [.. ids.Select(_ => probability)], ids);
            double[] values = [.. Enumerable.Range(0, Meters).Select(k => 1.0 + (k % 3))];
            var variable = new CalibrationVariable("x", values, 2.02 * design.PopulationSize);
            var own = options with
            {
                Census = delay > 0 ? slot => IsWritten(slot) ? census[slot] : double.NaN : null,
                Calibration = calibrated ? Calibration.Linear(design, [variable]) : null,
            };
            var domain = ofDomain ? new Domain([.. Enumerable.Range(0, 100)]) : null;
            return new WaveSample(from, design, new Curves(slots, IsWritten), own, domain) { ClosedFrom = closedFrom };
        }

        bool IsWritten(long slot)
        {
            Assert.InRange(slot, end - options.WindowSlots - options.LookBackSlots, end - 1);
            return slot >= 0;
        }
    }

    private sealed class Curves(double[][] slots, Func<long, bool> isWritten) : ICurves
    {
        public ReadOnlySpan<double> At(long slot) => isWritten(slot) ? slots[slot] : [];
    }
}
