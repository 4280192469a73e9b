namespace StreamSurvey.Statistics.Tests;

public class RollingTests
{
    [Theory]
    [InlineData(1, BandKind.Bootstrap, false)]
    [InlineData(2, BandKind.Bootstrap, true)]
    [InlineData(3, BandKind.Gaussian, false)]
    public void AnyOrderOfReadingsAndMoves_GivesTheBitsOfAFreshEstimator(int seed, BandKind kind, bool ofDomain)
    {
        const int Slots = 50, Meters = 70, Window = 16;
        var random = new Random(seed);
        var (design, _, _) = Toy.Mixed(Meters, seed);
        var slots = Toy.Noise(Slots, Meters, seed, loss: 0.1);
        var options =
            Toy.Options(Window) with { Band = kind, Replicates = 100, MaxGapSlots = 3, MinimumRespondents = 55 };
        var domain = ofDomain ? new Domain([.. Enumerable.Range(0, 12)]) : null;
        var rolling = new RollingEstimator(design, new ArrayCurves(slots), options, domain);
        long end = Window;

        for (int round = 0; round < 200; round++)
        {
            for (int change = random.Next(4); change > 0; change--)
            {
                int slot = (int)Math.Clamp(end + random.Next(-Window - 5, 5), 0, Slots - 1);
                slots[slot] = Toy.Noise(1, Meters, random.Next(), loss: random.GetItems([0, 0, 0.05, 0.3, 1], 1)[0])[0];
                rolling.Invalidate(slot);
                rolling.LargestShare(end - 1 - random.Next(Window));
            }

            end = random.Next(10) == 0 ? random.Next(-3, Slots + 9) : end + random.Next(-1, 3);
            rolling.MoveTo(end);

            // The fresh estimator has other slot numbers, and may read only the window and its look-back.
            long shift = random.Next(-99, 99);
            var fresh = new RollingEstimator(
                design, new Fenced(slots, shift, end - Window - rolling.LookBackSlots, end), options, domain);
            fresh.MoveTo(end + shift);
            var expected = fresh.Estimate();
            var actual = rolling.Estimate();
            Assert.Equal(expected.Numbers().Skip(2).SkipLast(4), actual.Numbers().Skip(2).SkipLast(4));
            Assert.Equal(expected.Warnings, actual.Warnings);
            Assert.Equal(
                actual.Mean, Enumerable.Range(0, actual.Mean.Count).Select(t => rolling.MeanOf(actual.Start + t)));
            if (round % 3 == 0)
            {
                Assert.Equal(fresh.Covariance().Cast<double>(), rolling.Covariance().Cast<double>());
            }
        }
    }

    [Fact]
    public void YearOfRolling_LeavesNoDrift()
    {
        const int Year = 365 * 48;
        var slots = Toy.Noise(Year, 8, seed: 4, loss: 0.02);
        slots[100][0] = 1e12;
        var options = Toy.Options(12) with { Replicates = 64 };
        var rolling = new RollingEstimator(Toy.Equal(8, 0.1), new ArrayCurves(slots), options);
        for (int end = 1; end <= Year; end++)
        {
            rolling.MoveTo(end);
            rolling.Estimate();
            rolling.CovarianceAt(end - 1, end - 1);
        }

        var fresh = new RollingEstimator(Toy.Equal(8, 0.1), new ArrayCurves(slots), options);
        fresh.MoveTo(Year);

        Assert.Equal(fresh.Estimate().Numbers(), rolling.Estimate().Numbers());
        Assert.Equal(fresh.Covariance().Cast<double>(), rolling.Covariance().Cast<double>());
    }

    [Fact]
    public void StepOrCorrection_ReadsOnlyItsOwnSlot()
    {
        var curves = new Fenced(Toy.Noise(30, 20, seed: 5), 0, 0, 30);
        var estimator = new RollingEstimator(Toy.Equal(20, 0.1), curves, Toy.Options(20));
        estimator.Estimate();
        curves.Read.Clear();

        estimator.MoveTo(21);
        estimator.Invalidate(7);
        estimator.Estimate();
        estimator.Covariance();

        Assert.Equal([7, 20], curves.Read.Order());
    }

    [Fact]
    public void MeanOf_ReachesBeforeTheWindow_ButNotPastItsEnd()
    {
        var estimator = new RollingEstimator(
            Toy.Equal(2, 0.5), new ArrayCurves([[1, 3], [5, 7], [9, 11]]), Toy.Options(1));

        estimator.MoveTo(2);

        Assert.Equal([double.NaN, 2, 6, double.NaN], new long[] { -1, 0, 1, 2 }.Select(estimator.MeanOf));
    }

    /// <summary>Curves renumbered by a shift, which fail a test that reads outside a range.</summary>
    private sealed class Fenced(double[][] slots, long shift, long first, long end) : ICurves
    {
        public List<long> Read { get; } = [];

        public ReadOnlySpan<double> At(long slot)
        {
            Assert.InRange(slot - shift, first, end - 1);
            Read.Add(slot);
            return new ArrayCurves(slots).At(slot - shift);
        }
    }
}
