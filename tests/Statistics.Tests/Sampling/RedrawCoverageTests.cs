namespace StreamSurvey.Statistics.Tests;

/// <summary>A small, seeded form of the study in <c>bench/Waves</c>, on a population of its own.</summary>
public class RedrawCoverageTests
{
    private const int Pairs = 600;
    private const int Slots = 12;
    private const int Boundary = 6;
    private const int SampleSize = 200;
    private const int FrameSize = 1000;
    private const int Turnover = 60;

    /// <summary>The limits are three standard errors around 95%.</summary>
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void BandAndTotal_AcrossTheBoundary_HoldTheTruth(bool isCoordinated)
    {
        var random = new Random(2);
        double[] Noise(Func<int, double> level) =>
            [.. Enumerable.Range(0, FrameSize + Turnover).Select(k => level(k) * (0.5 + random.NextDouble()))];
        var usual = Noise(k => 1 + (k % 7));
        var curves = Enumerable.Range(0, Slots).Select(_ => Noise(k => usual[k])).ToArray();
        var before = SamplingPlan.Create(Noise(k => usual[k])[..FrameSize], SampleSize);
        var after = SamplingPlan.Create(Noise(k => usual[k])[Turnover..], SampleSize);
        int[] indices = [.. Enumerable.Range(Turnover, FrameSize).Select(k => k < FrameSize ? k : -1)];
        double[] truth =
            [.. curves.Select((slot, t) => (t < Boundary ? slot[..FrameSize] : slot[Turnover..]).Average())];

        var bandsHeld = 0;
        var totalsHeld = 0;
        for (var pair = 0; pair < Pairs; pair++)
        {
            var first = before.Draw(pair);
            var second = isCoordinated ? after.Redraw(before, first, indices, pair) : after.Draw(Pairs + pair);
            var options = new EstimatorOptions { WindowSlots = Slots, Replicates = 400, Seed = pair };
            var estimator = new RollingEstimator(WaveOf(0, before, first, firstId: 0, curves, options));
            estimator.AddWave(WaveOf(Boundary, after, second, Turnover, curves, options));
            estimator.MoveTo(Slots);
            var band = estimator.Estimate();
            var total = truth.Sum() * FrameSize;
            bandsHeld += truth.Where((mean, t) => band.Lower[t] <= mean && mean <= band.Upper[t]).Count() / Slots;
            totalsHeld += band.Total!.Lower <= total && total <= band.Total.Upper ? 1 : 0;
        }

        Assert.InRange((double)bandsHeld / Pairs, 0.923, 0.977);
        Assert.InRange((double)totalsHeld / Pairs, 0.923, 0.977);
    }

    private static WaveSample WaveOf(
        long from, SamplingPlan plan, int[] sample, int firstId, double[][] curves, EstimatorOptions options)
    {
        var design = new SampleDesign(
            FrameSize, [.. sample.Select(k => plan.Probabilities[k])], [.. sample.Select(k => $"m{firstId + k}")]);
        var readings = Array.ConvertAll(curves, slot => Array.ConvertAll(sample, k => slot[firstId + k]));
        return new WaveSample(from, design, new ArrayCurves(readings), options, Domain: null);
    }
}
