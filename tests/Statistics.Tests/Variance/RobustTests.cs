namespace StreamSurvey.Statistics.Tests;

public class RobustTests
{
    /// <summary>
    /// The readings' mean is 6, so they lie from −5 to 14 away, and the shift is 0.9 × 4.5 / 6. Taking 4.5 off the
    /// largest readings brings 20 down to 15.5; with two large ones, it is shared.
    /// </summary>
    [Theory]
    [InlineData(new double[] { 1, 2, 3, 4, 6, 20 }, 6 - (0.9 * 4.5 / 6), new[] { 1, 2, 3, 4, 6, 15.5 })]
    [InlineData(new double[] { -1, -2, -3, -4, -6, -20 }, (0.9 * 4.5 / 6) - 6, new[] { 1, 2, 3, 4, 6, 15.5 })]
    [InlineData(new double[] { 0, 0, 0, 1, 17, 18 }, 6 - (0.9 * 3 / 6), new double[] { 0, 0, 0, 1, 16, 16 })]
    public void TheRobustMean_HasTheVarianceOfTheClippedReadings(double[] readings, double mean, double[] clipped)
    {
        var design = Toy.Equal(6, 0.1);
        var plain = Toy.Band(design, [readings]);

        var band = design.Estimate([readings], Toy.Options(1) with { Robust = true });

        Near.Equal(mean, band.RobustMean![0]);
        Near.Equal(Toy.Band(design, [clipped]).StandardError[0], Math.Sqrt(band.RobustVariance![0]));
        Assert.Equal(plain.Numbers(), band.Numbers());
        Assert.Null(plain.RobustMean);
    }

    [Fact]
    public void ACertaintyMeter_IsNeverClipped()
    {
        var design = new SampleDesign(31, [0.1, 0.1, 0.1, 1]);

        var band = design.Estimate([[1, 2, 3, 1000]], Toy.Options(1) with { Robust = true });

        Near.Equal(band.Mean, band.RobustMean!);
    }
}
