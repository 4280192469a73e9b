using static StreamSurvey.Testing.TestHouseholds;

namespace StreamSurvey.Estimator.Tests;

/// <summary>Readings that are odd, but true, all count.</summary>
public sealed class SoundReadingTests
{
    [Theory]
    [InlineData(false, 1)]
    [InlineData(false, 10)]
    [InlineData(true, 1)]
    [InlineData(true, 10)]
    public void Factories_AmongHouseholds(bool hasSizes, int factories)
    {
        var town = new TestHouseholds(hasSizes: hasSizes);
        var sizes = town.Survey.Sample.Sizes?.Select((size, meter) => meter < factories ? 2000 * size : size).ToArray();

        // They work by day, and idle at a twentieth by night.
        var readings = town.With(
            (meter, _) => meter < factories, each =>
                Math.Round(each.Value * (SlotOf(each) % Day is > 12 and < 36 ? 4001.3 : 200.7), 2));

        AssertAllCount(town.Survey with { Sample = town.Survey.Sample with { Sizes = sizes } }, readings);
    }

    [Fact]
    public void AnErrorCode_ThatIsOrdinaryForItsMeter()
    {
        var town = new TestHouseholds(hasSizes: false);

        AssertAllCount(town.Survey, town.With(
            (meter, _) => meter == 0, each => SlotOf(each) % 50 == 49 ? 9999 : 9000 + (each.Value * 999)));
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(0, 70)]
    [InlineData(0.001, 0)]
    [InlineData(0.001, 70)]
    public void TheFewMetersThatRun_InAPowerCut(double standby, int from)
    {
        var town = new TestHouseholds();

        AssertAllCount(
            town.Survey, town.With((meter, slot) => meter >= 5 && slot >= from && slot < from + 60, _ => standby));
    }

    [Fact]
    public void SolarPanels_FromDawnToDusk()
    {
        var town = new TestHouseholds();

        AssertAllCount(
            town.Survey,
            town.With((_, _) => true, each => Math.Round(
                20 * each.Value * Math.Pow(Math.Max(0, -Math.Cos(SlotOf(each) * Math.PI / 24)), 3), 3)));
    }

    [Fact]
    public void ACarThatCharges_AndAnEmptyHouseThatIsLivedInAgain()
    {
        var town = new TestHouseholds();
        var readings = town.With(
            (meter, slot) => (meter == 1 && slot is >= 90 and < 110) || (meter == 2 && slot < 100), each =>
                each.Meter == 1 ? 7 : 0.001);

        AssertAllCount(town.Survey, readings);
    }

    [Fact]
    public void MetersThatCountWholeKilowattHours()
    {
        var town = new TestHouseholds();
        var totals = new double[100];

        AssertAllCount(
            town.Survey,
            town.With((meter, _) => meter < 30, each => -Math.Floor(
                totals[each.Meter]) + Math.Floor(totals[each.Meter] += each.Value)));
    }

    [Fact]
    public void AWholeDayOfCorrections()
    {
        var town = new TestHouseholds();
        var corrected = town.With((_, slot) => slot < Day, each => 2 * each.Value);

        var band = Estimate(town.Survey, town.Readings.Concat(corrected));

        Assert.Equal(Content(Estimate(town.Survey, corrected)), Content(band));
    }

    [Fact]
    public void Registers_ThatAllShowZeroForAMoment()
    {
        var town = new TestHouseholds();
        var survey = town.Survey with { Input = new() { Cumulative = true } };
        Reading[] registers = [.. town.AsRegisters((_, _) => true, 900).Select(each => each with { Seconds = 0 })];

        var band = Estimate(survey, registers.Select(each => SlotOf(each) == 70 ? each with { Value = 0 } : each));

        Assert.Equal(Estimate(survey, registers).Total!.Estimate, band.Total!.Estimate, 1e-6);
    }

    [Theory]
    [InlineData(0.05, 12)]
    [InlineData(0.2, 12)]
    [InlineData(0.2, 200)]
    [InlineData(0.4, 200)]
    public void ReadingsBetweenOnesLostAtRandom(double lost, int meters)
    {
        for (var seed = 0; seed < 5; seed++)
        {
            var town = new TestHouseholds(meters, seed: seed);
            var random = new Random(seed);

            AssertAllCount(town.Survey, town.Without((_, _) => random.NextDouble() < lost));
        }
    }

    private static void AssertAllCount(Survey survey, Reading[] readings)
    {
        var counted = 0;
        var misread = FileWindow.Settle(survey, [readings], (ledger, slot) =>
            counted += ledger.Judge.At(slot.Number).ToArray().Count(value => !double.IsNaN(value)));
        var end = readings.GroupBy(SlotOf).Last(slot => slot.Count() >= survey.QuorumMeters).Key;

        Assert.Empty(misread);
        Assert.Equal(readings.Count(reading => SlotOf(reading) <= end), counted);
    }
}
