namespace StreamSurvey.Statistics.Tests;

/// <summary>A population whose meters each have a daily pattern of their own, with days of eight slots.</summary>
internal sealed class Habits
{
    public const int Day = 8;

    /// <param name="meters">The population's size.</param>
    /// <param name="days">How many days are made.</param>
    /// <param name="seed">Fixes the readings.</param>
    /// <param name="strength">How much of a reading is habit, from 0 to 1. The rest is noise.</param>
    public Habits(int meters, int days, int seed, double strength = 0.8)
    {
        var patterns = Toy.Noise(Day, meters, seed);
        var noise = Toy.Noise(days * Day, meters, seed + 1);
        Slots = Toy.Curves(
            days * Day, meters, (t, k) => (strength * patterns[t % Day][k]) + ((1 - strength) * noise[t][k]));
        Means = Array.ConvertAll(Slots, slot => slot.Average());
    }

    /// <summary>A day's window, with few replicates.</summary>
    public static EstimatorOptions Options =>
        new() { WindowSlots = Day, SlotsPerDay = Day, MaxGapSlots = 1, Replicates = 200 };

    public double[][] Slots { get; }

    public double[] Means { get; }

    public static BandEstimate Last(
        SampleDesign design, double[][] slots, EstimatorOptions options, Domain? domain = null)
    {
        var estimator = new RollingEstimator(design, new ArrayCurves(slots), options, domain);
        estimator.MoveTo(slots.Length);
        return estimator.Estimate();
    }

    public double Census(long slot) => slot >= 0 && slot < Means.Length ? Means[slot] : double.NaN;

    /// <summary>A simple random sample with equal sizes, and a copy of its readings.</summary>
    public (SampleDesign Design, double[][] Slots) Sample(int n, int seed)
    {
        var design = SampleDesign.Draw([.. Slots[0].Select(_ => 1.0)], n, seed, SamplingDesign.Srs);
        return (design, Toy.Curves(Slots.Length, n, (t, k) => Slots[t][design.FrameIndices[k]]));
    }

    /// <summary>A study of the last day, with the days before as its history.</summary>
    public StudyResult Study(int n, StudyOptions options)
    {
        double[] sizes = [.. Slots[0].Select(_ => 1.0)];
        var plan = SamplingPlan.Create(sizes, n, SamplingDesign.Srs, floor: 0.5, strata: null);
        int window = options.Estimator.WindowSlots;
        return new Study(Slots[^window..], sizes, plan, options with { History = Slots[..^window] }).Run();
    }
}
