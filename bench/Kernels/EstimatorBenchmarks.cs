using BenchmarkDotNet.Attributes;
using StreamSurvey.Statistics;

namespace StreamSurvey.Bench;

/// <summary>The estimator as the stream and the file commands use it, with 336 slots and 5,000 replicates.</summary>
public class EstimatorBenchmarks
{
    private readonly EstimatorOptions _options = new();
    private double[] _probabilities = [];
    private RepeatingCurves _curves = null!;
    private RollingEstimator _estimator = null!;
    private long _end;

    [Params(1_500, 15_000, 150_000)]
    public int Meters { get; set; }

    [GlobalSetup]
    public void FillWindow()
    {
        var random = new Random(1);
        _probabilities = [.. Enumerable.Range(0, Meters).Select(_ => 0.1 + (0.6 * random.NextDouble()))];
        double[] Readings() => Array.ConvertAll(_probabilities, pi => -pi * Math.Log(1 - random.NextDouble()));
        _curves = new RepeatingCurves([.. Enumerable.Range(0, 97).Select(_ => Readings())]);
        _estimator = NewEstimator();
        _end = _options.WindowSlots;
        Step();
    }

    /// <summary>A new slot, its row of the covariance, and the band with its total.</summary>
    [Benchmark]
    public BandEstimate Step()
    {
        _estimator.MoveTo(++_end);
        _estimator.CovarianceAt(_end - 1, _end - 1);
        return _estimator.Estimate();
    }

    /// <summary>From nothing to a band, the replicate weights included.</summary>
    [Benchmark]
    public BandEstimate WholeWindow() => NewEstimator().Estimate();

    private RollingEstimator NewEstimator() => new(new SampleDesign(3L * Meters, _probabilities), _curves, _options);

    private sealed class RepeatingCurves(double[][] slots) : ICurves
    {
        public ReadOnlySpan<double> At(long slot) => slots[slot % slots.Length];
    }
}
