namespace StreamSurvey.Statistics.Tests;

public class CalibrationTests
{
    /// <summary>Counts of small categories bias a sample by size upwards, by more than its standard error.</summary>
    [Theory]
    [InlineData(SamplingDesign.Pareto)]
    [InlineData(SamplingDesign.Srs)]
    public void ManyTotals_WidenTheBand_SoThatItHolds(SamplingDesign design)
    {
        const int Meters = 3000, Categories = 50;
        double[] sizes = [.. Toy.Noise(1, Meters, seed: 1)[0].Select(size => 0.1 + size)];
        var noise = Toy.Noise(4, Meters, seed: 2);
        var population = Toy.Curves(4, Meters, (t, k) => sizes[k] * (0.7 + (0.3 * noise[t][k])));
        CalibrationVariable Category(SampleDesign sample, int c) =>
            new($"{c}", [.. sample.FrameIndices.Select(k => k % Categories == c ? 1.0 : 0)], Meters / Categories);
        var options = new StudyOptions
        {
            Draws = 400,
            Bands = [BandKind.Bootstrap],
            Estimator = Toy.Options(4),
            Calibrate = sample =>
                Calibration.Linear(sample, [.. Enumerable.Range(0, Categories).Select(c => Category(sample, c))]),
        };

        var result = new Study(population, sizes, SamplingPlan.Create(sizes, 400, design), options).Run();

        Assert.InRange(result.Bands[0].Coverage * result.Draws / (result.Draws - result.IncompleteDraws), 0.92, 1);
    }

    private static readonly double[] Sizes = Of(k => 1 + (k * 7 % 11));
    private static readonly SampleDesign Design = new(420, Of(k => k == 5 ? 1 : Sizes[k] / 40), sizes: Sizes);
    private static readonly CalibrationVariable Size = new("size", Sizes, 1650);
    private static readonly CalibrationVariable A = new("kind=a", Of(k => k % 3 == 0 ? 1 : 0), 130);
    private static readonly CalibrationVariable B = new("kind=b", Of(k => k % 3 == 0 ? 0 : 1), 290);
    private static readonly double[][] Slots = [Of(k => (Sizes[k] * (1 + (k * 5 % 7 / 4.0))) + (3 * A.Values[k]))];

    /// <summary>
    /// The values are R's: the weights of survey::calibrate, and sampling::varest of g times the residuals of lm.wfit.
    /// </summary>
    [Fact]
    public void ThePopulationAndADomain_MatchR()
    {
        var options = Toy.Options(1) with { Calibration = Calibration.Linear(Design, [A, B, Size]) };

        var all = Design.Estimate(Slots, options);
        var part = Design.Estimate(Slots, options, new Domain([.. Enumerable.Range(0, 40).Where(k => k % 4 != 1)]));

        Near.Equal([7.767362830515388, 0.301845821743311], [all.Mean[0], all.StandardError[0]]);
        Near.Equal([7.164873216189959, 0.427712820759719], [part.Mean[0], part.StandardError[0]]);
        Near.Equal([2424.280492817665, 240.2367198517424], [part.Total!.Estimate, part.Total.StandardError]);
        Assert.Equal(30, part.SampleSize);
    }

    [Fact]
    public void TwoColumnsOfCategories_AreNoFault()
    {
        CalibrationVariable[] variables =
            [A, B, new("side=l", Of(k => k % 2), 200), new("side=r", Of(k => 1 - (k % 2)), 220)];

        var calibration = Calibration.Linear(Design, variables);

        Assert.Empty(calibration.Warnings);
        Assert.All(variables, x => Near.Equal(x.Total, x.Values.Zip(calibration.Weights, (a, b) => a * b).Sum()));
    }

    [Theory]
    [InlineData("copy", "collinearCalibration")]
    [InlineData("negative", "negativeWeights")]
    [InlineData("unit", "extremeWeights")]
    [InlineData("rare", "smallCategory")]
    public void DoubtfulWeights_AreWarnedOfInTheBand(string fault, string code)
    {
        var calibration = fault switch
        {
            "copy" => Calibration.Linear(Design, [Size, new("twice", Of(k => 2 * Sizes[k]), 3300)]),
            "negative" => Calibration.Linear(Design, [A, B, Size with { Total = 5000 }]),
            "unit" => Calibration.Ratio(Design, Size with { Total = 1_650_000 }),
            _ => Calibration.Linear(Design, [new("rare", Of(k => k < 2 ? 1 : 0), 45)]),
        };

        Assert.Contains(code, Design.Estimate(Slots, Toy.Options(1) with { Calibration = calibration }).Codes());
    }

    [Theory]
    [InlineData(0, 12, "No sampled meter has 'x'")]
    [InlineData(2, 3000, "'x' is collinear with the variables before it, which make its total 3300 and not 3000")]
    [InlineData(double.NaN, 12, "'x' needs a finite total, and a finite value")]
    public void TotalsThatNoWeightsGive_AreRefusedByName(double perSize, double total, string message)
    {
        var variable = new CalibrationVariable("x", Of(k => perSize * Sizes[k]), total);

        var refusal = Assert.Throws<ArgumentException>(() => Calibration.Linear(Design, [Size, variable]));

        Assert.Contains(message, refusal.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void ARatioToNothing_AndAnotherSamplesWeights_AreRefused()
    {
        var options = Toy.Options(1) with { Calibration = Calibration.Ratio(Design, Size) };

        Assert.Throws<ArgumentException>(() => Calibration.Ratio(Design, Size with { Total = 0 }));
        Assert.Throws<ArgumentException>(() => Toy.Equal(40, 0.1).Estimate(Slots, options));
    }

    private static double[] Of(Func<int, double> value) => [.. Enumerable.Range(0, 40).Select(value)];
}
