using System.Runtime.CompilerServices;

namespace StreamSurvey.Statistics.Tests;

public class WaveTests
{
    private const int Slots = 40, Window = 16, Meters = 200;

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void EachSlot_HasTheMeanAndErrorOfItsWaveAlone(bool ofDomain)
    {
        var population = Toy.Noise(Slots, Meters, seed: 1, loss: 0.15);
        WaveSample[] waves =
        [
            WaveOf(population, from: 0, first: 0, count: 90, ofDomain),
            WaveOf(population, from: 18, first: 20, count: 120, ofDomain),
            WaveOf(population, from: 23, first: 50, count: 120, ofDomain),
        ];
        var rolling = Join(waves);

        for (int end = Window; end <= Slots; end++)
        {
            var band = At(rolling, end);
            var alone = Array.ConvertAll(waves, wave => At(new RollingEstimator(wave), end));
            for (int t = 0; t < Window; t++)
            {
                var own = alone[Array.FindLastIndex(waves, wave => wave.From <= band.Start + t)];
                Assert.Equal(own.Mean[t], band.Mean[t]);
                Assert.Equal(own.StandardError[t], band.StandardError[t]);
                Assert.Equal(own.PointwiseUpper[t], band.PointwiseUpper[t]);
                Assert.Equal(own.ResponseRate[t], band.ResponseRate[t]);
            }

            var newest = alone[Array.FindLastIndex(waves, wave => wave.From < end)];
            Assert.Equal((newest.SampleSize, newest.PopulationSize), (band.SampleSize, band.PopulationSize));
            var fresh = Join(waves);
            Assert.Equal(At(fresh, end).Numbers(), band.Numbers());
            Assert.Equal(fresh.Covariance().Cast<double>(), rolling.Covariance().Cast<double>());
            var sum = SumOver(rolling, band.Start, end)!;
            Near.Equal(band.Mean.Sum(), sum.Estimate);
            Near.Equal(Math.Sqrt(rolling.Covariance().Cast<double>().Sum()), sum.StandardError);
        }
    }

    [Fact]
    public void TheSameSampleAgain_ChangesNothing()
    {
        var wave = WaveOf(Toy.Noise(Slots, Meters, seed: 2, loss: 0.1), from: 0, first: 0, count: 90, ofDomain: true);
        var alone = new RollingEstimator(wave);
        var twice = Join(wave, wave with { From = 7 });

        Near.Equal(alone.Estimate().Upper, twice.Estimate().Upper);
        Near.Equal(alone.Covariance().Cast<double>(), twice.Covariance().Cast<double>());
        Near.Equal(alone.Estimate().Total!.StandardError, twice.Estimate().Total!.StandardError);
        Near.Equal(alone.Estimate().Total!.Upper, twice.Estimate().Total!.Upper, 1e-6);
        Assert.Equal(alone.Influential(20), twice.Influential(20));
    }

    /// <summary>Two simple random samples with m meters in common have covariance (m − n² / N) S² / n².</summary>
    [Theory]
    [InlineData(6000, 3000, 6000, 3000)]
    [InlineData(20000, 6000, 6000, 1800)]
    [InlineData(20000, 6000, 6000, 5000)]
    [InlineData(20000, 3000, 6000, 2500)]
    public void Covariance_CountsOnlyTheOverlapBeyondChance(int populationSize, int first, int second, int shared)
    {
        var population = Toy.Noise(1, populationSize, seed: 3);
        var options = Toy.Options(2) with { Replicates = 64 };
        var estimator = Join(Simple(0, 0, first), Simple(1, first - shared, second));

        double expected = (shared - ((double)first * second / populationSize)) / first / second;
        Assert.Equal(expected, estimator.Covariance()[0, 1], 0.1 * expected + 1e-12);
        Assert.NotNull(estimator.Estimate().Total);

        WaveSample Simple(long from, int start, int count)
        {
            string[] ids = [.. Enumerable.Range(start, count).Select(k => $"m{k}")];
            var design = new SampleDesign(populationSize, [.. ids.Select(_ => (double)count / populationSize)], ids);
            double[] readings = population[0][start..(start + count)];
            return new WaveSample(from, design, new ArrayCurves([readings, readings]), options, null);
        }
    }

    [Fact]
    public void Total_ExpandsEachSlotByItsOwnPopulation()
    {
        var population = Toy.Noise(Slots, Meters, seed: 4);
        var band = Join(WaveOf(population, 0, 0, 90), WaveOf(population, 5, 30, 120)).Estimate();

        Near.Equal((450 * band.Mean.Take(5).Sum()) + (600 * band.Mean.Skip(5).Sum()), band.Total!.Estimate);
    }

    [Fact]
    public void AWaveThatLacksTheDomain_HasNoEstimate()
    {
        var population = Toy.Noise(Slots, Meters, seed: 5);
        var lacking = WaveOf(population, 10, 30, 120) with { Domain = new Domain([]) };
        var band = Join(WaveOf(population, 0, 0, 90, ofDomain: true), lacking).Estimate();

        Assert.Equal(10, band.Mean.Count(double.IsFinite));
        Assert.Equal(0, band.ResponseRate[^1]);
        Assert.Equal(["tooFewMeters", "smallDomain", "missingSlots"], band.Codes());
    }

    [Fact]
    public void AWaveBehindTheWindow_IsReleased()
    {
        var (estimator, design) = TwoWaves();
        At(estimator, Window + 9);
        estimator.Covariance();
        Assert.Equal(2, estimator.WaveCount);

        estimator.MoveTo(Window + 10);
        GC.Collect();

        Assert.Equal(1, estimator.WaveCount);
        Assert.False(design.IsAlive);
        Assert.True(double.IsNaN(estimator.MeanOf(9)));
        Assert.Equal(10, At(estimator, Window).Start);
    }

    [Fact]
    public void SumOfSlots_IsTheEstimateOfTheMetersSums()
    {
        var (design, _, _) = Toy.Mixed(80, seed: 6);
        var slots = Toy.Noise(10, 80, seed: 6);
        var estimator = Toy.Estimator(design, slots);
        var direct = Toy.Band(design, Toy.Curves(1, 80, (_, k) => slots[3..7].Sum(slot => slot[k])));

        var sum = SumOver(estimator, 3, 7)!;

        Near.Equal([direct.Mean[0], direct.StandardError[0]], [sum.Estimate, sum.StandardError]);
        Near.Equal([direct.PointwiseLower[0], direct.PointwiseUpper[0]], [sum.Lower, sum.Upper], 1e-6);
        Assert.Null(SumOver(estimator, 10, 12));
    }

    [Fact]
    public void AClosedMeter_IsAZeroThatFillsNoOther()
    {
        const double Missing = double.NaN;
        double[][] slots = [[9, 2, 2, 2], [Missing, 2, 2, 2], [90, 4, 4, Missing], [90, 4, Missing, Missing]];
        var options = Toy.Options(4) with { MinimumRespondents = 2 };
        var wave = new WaveSample(0, Toy.Equal(4, 0.1), new ArrayCurves(slots), options, null)
        {
            ClosedFrom = [2, long.MaxValue, long.MaxValue, long.MaxValue],
        };

        var band = new RollingEstimator(wave).Estimate();

        Near.Equal([3.75, 2, 3], band.Mean.Take(3));
        Assert.True(double.IsNaN(band.Mean[3]));
        Assert.Equal([1, 0.75, 0.75, 0.5], band.ResponseRate);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static (RollingEstimator Estimator, WeakReference FirstDesign) TwoWaves()
    {
        var population = Toy.Noise(Slots, Meters, seed: 7);
        var first = WaveOf(population, 0, 0, 90);
        return (Join(first, WaveOf(population, 10, 30, 120)), new WeakReference(first.Design));
    }

    private static BandEstimate At(RollingEstimator estimator, long end)
    {
        estimator.MoveTo(end);
        return estimator.Estimate();
    }

    private static RollingEstimator Join(params WaveSample[] waves)
    {
        var estimator = new RollingEstimator(waves[0]);
        Array.ForEach(waves[1..], estimator.AddWave);
        return estimator;
    }

    /// <summary>A run of the population's meters, with probabilities, sizes and strata of its own.</summary>
    private static WaveSample WaveOf(double[][] population, long from, int first, int count, bool ofDomain = false)
    {
        var (mixed, probabilities, strata) = Toy.Mixed(count, seed: first);
        string[] ids = [.. Enumerable.Range(first, count).Select(k => $"m{k}")];
        var design = new SampleDesign(mixed.PopulationSize, probabilities, ids, strata, mixed.Sizes);
        var curves = new ArrayCurves([.. population.Select(slot => slot[first..(first + count)])]);
        var domain = ofDomain ? new Domain([.. Enumerable.Range(0, count).Where(k => k % 2 == 0)]) : null;
        return new WaveSample(from, design, curves, Toy.Options(Window), domain);
    }

    private static IntervalEstimate? SumOver(RollingEstimator estimator, long start, long end)
    {
        var sum = new RunningSum();
        for (long slot = start; slot < end; slot++)
        {
            sum.Add(estimator, slot);
        }

        return sum.PerMeter(estimator);
    }
}
