using BenchmarkDotNet.Attributes;
using StreamSurvey.Statistics;

namespace StreamSurvey.Bench;

/// <summary>
/// A step of <see cref="EstimatorBenchmarks"/> with each option, beside a plain one on the same readings. The meters
/// have daily habits, and a tenth of them are out at any time, so that every option has its work to do.
/// </summary>
public class OptionBenchmarks
{
    private const int Day = 48;
    private const int CycleDays = 11;

    private RollingEstimator _estimator = null!;
    private long _end;

    [Params(1_500, 15_000)]
    public int Meters { get; set; }

    [Params("plain", "history", "census", "calibrate", "robust", "all")]
    public string Option { get; set; } = "plain";

    [GlobalSetup]
    public void FillWindow()
    {
        var random = new Random(1);
        double[] probabilities = [.. Enumerable.Range(0, Meters).Select(_ => 0.1 + (0.6 * random.NextDouble()))];
        var design = new SampleDesign((long)probabilities.Sum(pi => 1 / pi), probabilities);
        double[] Draw() => Array.ConvertAll(probabilities, pi => -pi * Math.Log(1 - random.NextDouble()));
        double[][] habits = [.. Enumerable.Range(0, Day).Select(_ => Draw())];
        double[][] slots =
        [
            .. Enumerable.Range(0, CycleDays * Day)
                .Select(t => Draw().Zip(habits[t % Day], (noise, habit) => noise + habit).ToArray()),
        ];
        double[] census = Array.ConvertAll(
            slots, slot => slot.Zip(probabilities, (value, pi) => value / pi).Sum() / design.PopulationSize);
        LoseReadings(slots, random);

        var options = OptionsFor(design, slot => census[slot % census.Length]);
        _estimator = new RollingEstimator(design, new CyclicCurves(slots), options);
        _end = options.WindowSlots + options.LookBackSlots;
        if (Step().CensusSlots != (options.Census is null ? 0 : options.WindowSlots))
        {
            throw new InvalidOperationException("The census was not used, so its cost would not be measured.");
        }
    }

    [Benchmark]
    public BandEstimate Step()
    {
        _estimator.MoveTo(++_end);
        _estimator.CovarianceAt(_end - 1, _end - 1);
        return _estimator.Estimate();
    }

    /// <summary>Outages of six hours, which start in every slot.</summary>
    private void LoseReadings(double[][] slots, Random random)
    {
        const int Length = 12;
        for (int outage = 0; outage < slots.Length * Meters / Length / 10; outage++)
        {
            int meter = random.Next(Meters);
            int start = random.Next(slots.Length);
            for (int t = start; t < start + Length; t++)
            {
                slots[t % slots.Length][meter] = double.NaN;
            }
        }
    }

    private EstimatorOptions OptionsFor(SampleDesign design, Func<long, double> census)
    {
        bool Has(string option) => Option == option || Option == "all";
        CalibrationVariable Category(int remainder) => new(
            $"k={remainder}",
            [.. Enumerable.Range(0, Meters).Select(k => k % 2 == remainder ? 1.0 : 0)],
            design.PopulationSize / 2.0);

        var size = new CalibrationVariable("size", design.Probabilities, Meters);
        return new EstimatorOptions
        {
            Fill = Has("history") ? FillMethod.History : FillMethod.Size,
            CensusDelaySlots = Has("census") ? 2 * Day : 0,
            Census = Has("census") ? census : null,
            Calibration = Has("calibrate") ? Calibration.Linear(design, [size, Category(0), Category(1)]) : null,
            Robust = Has("robust"),
        };
    }

    private sealed class CyclicCurves(double[][] slots) : ICurves
    {
        public ReadOnlySpan<double> At(long slot) => slots[slot % slots.Length];
    }
}
