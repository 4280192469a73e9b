namespace StreamSurvey.Statistics.Tests;

public class ArgumentTests
{
    [Fact]
    public void FaultyDesign_IsRefusedWithItsCause()
    {
        Refuses("position 1 is 0", () => new SampleDesign(9, [0.5, 0]));
        Refuses("position 0 is NaN", () => new SampleDesign(9, [double.NaN, 0.5]));
        Refuses("populationSize", () => new SampleDesign(1, [0.5, 0.5]));
        Refuses("2 entries", () => new SampleDesign(9, [0.5, 0.5], sizes: [1]));
        Refuses("size at position 1", () => new SampleDesign(9, [0.5, 0.5], sizes: [1, -1]));
        Refuses("repeated", () => new SampleDesign(9, [0.5, 0.5], ["a", "a"]));
        Refuses(
            "Stratum 'b' has only one", () => new SampleDesign(9, [0.5, 0.5, 0.5, 1], strata: ["a", "a", "b", "b"]));
    }

    [Fact]
    public void FaultyOptionsOrDomain_AreRefusedWithTheirCause()
    {
        static RollingEstimator Create(EstimatorOptions options, Domain? domain = null) =>
            new(Toy.Equal(3, 0.5), new ArrayCurves([]), options, domain);

        Refuses("Confidence is 95", () => Create(new() { Confidence = 95 }));
        Refuses("WindowSlots", () => Create(new() { WindowSlots = 0 }));
        Refuses("DPi", () => Create(new() { Variance = VarianceEstimator.Hajek }));
        Refuses("member 3", () => Create(new(), new Domain([0, 3])));
        Refuses("at least its 2 sampled", () => Create(new(), new Domain([0, 1], Meters: 1)));
    }

    [Fact]
    public void SlotOfTheWrongLength_IsRefused()
    {
        var error = Assert.Throws<InvalidOperationException>(() => Toy.Band(Toy.Equal(3, 0.5), [[1, 2]]));

        Assert.Equal("Slot 0 has 2 values, but the sample has 3 meters.", error.Message);
    }

    private static void Refuses(string cause, Func<object> create) =>
        Assert.Contains(cause, Assert.ThrowsAny<ArgumentException>(create).Message, StringComparison.Ordinal);
}
