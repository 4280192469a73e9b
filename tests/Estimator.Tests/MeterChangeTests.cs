using static StreamSurvey.Testing.TestWaves;

namespace StreamSurvey.Estimator.Tests;

public sealed class MeterChangeTests
{
    private const int Day = 48;

    [Fact]
    public void AClosedSupply_IsATrueZero_AndFillsNobody()
    {
        var survey = Equal() with { Changes = [Change(0, 2, ChangeKind.Closed)], MaxGap = TimeSpan.Zero };
        var readings = Ones(10, 4).Where(reading => !Is(reading, 0, fromSlot: 2) && !Is(reading, 5, fromSlot: 3));

        var band = Estimate(survey, readings);

        Assert.Equal([1, 1, 0.9, 0.9], band.Mean.Select(mean => Math.Round(mean!.Value, 12)));
        Assert.Equal([1, 1, 1, 0.9], band.ResponseRate);
    }

    [Fact]
    public void WithdrawnSupplies_AreFilled_AndCountInNeitherQuorumNorResponse()
    {
        var changes = Enumerable.Range(0, 6).Select(meter => Change(meter, 2, ChangeKind.Withdrawn));
        var driver = new Driver(Equal() with { Changes = [.. changes] });

        driver.Play(Ones(10, 10).Where(reading => reading.Meter >= 6 || !Is(reading, reading.Meter, fromSlot: 2)));

        Assert.Equal(TimeOf(10), driver.Band.End);
        Assert.All(driver.Band.Mean, mean => Assert.Equal(1, mean!.Value, 1e-12));
        Assert.All(driver.Band.ResponseRate, rate => Assert.Equal(1, rate));
        Assert.Empty(driver.States(AlertRule.LowResponse));
        Assert.Equal(6, driver.View.Panel!.Withdrawn);
    }

    [Fact]
    public void AReplacedMeter_KeepsItsWeightAndHistory_IntoTheNextWave()
    {
        var unchanged = Waved(12, WaveOf(0, 0, 20), WaveOf(8, 2, 20));
        var second = unchanged.LaterWaves[0];
        var renamed = second.Sample with { Meters = [.. second.Sample.Meters.Select(id => id == Id(3) ? Id(22) : id)] };
        var survey = unchanged with
        {
            LaterWaves = [second with { Sample = renamed }],
            Changes = [Change(3, 5, ChangeKind.Replaced, Id(22))],
        };
        var readings = Loads(22, 0, 12).Where(reading => reading != Load(3, 4) && reading != Load(3, 5)).ToList();

        var band = Estimate(
            survey,
            For(
                survey,
                readings.Select(reading => Is(reading, 3, fromSlot: 5) ? reading with { Meter = 22 } : reading)));

        Assert.Equal(Content(Estimate(unchanged, readings)), Content(band));
    }

    [Fact]
    public void AReplacedRegister_MayStartFromAnyValue()
    {
        var survey =
            Equal() with { Input = new() { Cumulative = true }, Changes = [Change(0, 2, ChangeKind.Replaced, Id(10))] };
        var registers = Enumerable.Range(0, 5).SelectMany(edge => Enumerable.Range(0, 11)
            .Where(meter => meter switch { 0 => edge <= 2, 10 => edge >= 2, _ => true })
            .Select(meter => At(meter, edge, (meter == 10 ? 70_000 : 100) + edge) with { Seconds = 0 }));

        Assert.Equal(Content(Estimate(Equal(), Ones(10, 4))), Content(Estimate(survey, registers)));
    }

    [Theory]
    [InlineData(nameof(ChangeKind.Closed))]
    [InlineData(nameof(ChangeKind.Withdrawn))]
    [InlineData(nameof(ChangeKind.Replaced))]
    public void AReadingThatContradictsAChange_IsCountedAndWarnedOf_AndNotUsed(string name)
    {
        var kind = Enum.Parse<ChangeKind>(name);
        var replacement = kind == ChangeKind.Replaced ? Id(10) : null;
        var survey = Equal(windowSlots: 4) with { Changes = [Change(0, 2, kind, replacement)] };
        var driver = new Driver(survey);
        driver.Play(Ones(10, 4).Where(reading => !Is(reading, 0, fromSlot: 2)));
        var before = driver.Band;

        driver.Send(At(0, 3, 50));

        Assert.Equal(before.Mean, driver.Band.Mean);
        Assert.Equal(1, driver.Tally.Contradicted);
        Assert.Contains("1 reading of 1 meter", Assert.Single(driver.Band.Warnings.Except(before.Warnings)).Message);
        driver.Play(Loads(10, 4, 8).Where(reading => reading.Meter != 0));
        Assert.DoesNotContain(driver.Band.Warnings, warning => warning.Code == "contradictedChange");
    }

    [Fact]
    public void ThePanelsHealth_ListsTheMetersSilentForTwoDays_ThroughARestart()
    {
        var wave = WaveOf(0, 0, 10);
        var driver = new Driver(Waved(4, wave) with { Replicates = 100, Changes = [Change(2, 5, ChangeKind.Closed)] });
        var readings = Loads(10, 0, 3 * Day)
            .Where(
                reading => reading.Meter != 0 && !Is(reading, 1, 10) && !Is(reading, 2, 5) && !Is(reading, 3, 2 * Day));

        driver.Append(readings);
        driver.Commit();
        driver.Restart();

        var panel = driver.View.Panel!;
        Assert.Equal(
            [new(Id(0), null, 1 / 0.05), new(Id(1), TimeOf(9), 1 / wave.Sample.Probabilities[1])], panel.Silent);
        Assert.Equal(
            panel.Silent.Sum(meter => meter.Weight) / wave.Sample.Probabilities.Sum(pi => 1 / pi),
            panel.SilentWeightShare,
            1e-12);
        Assert.Equal((1, 3.0, 1), (panel.Wave, panel.AgeDays, panel.Closed));
    }

    private static MeterChange Change(int meter, int slot, ChangeKind kind, string? replacement = null) =>
        new(Id(meter), At(meter, slot, 0).Start, kind, replacement);

    private static bool Is(Reading reading, int meter, int fromSlot) =>
        reading.Meter == meter && reading.Start >= At(0, fromSlot, 0).Start;

    private static IEnumerable<Reading> Ones(int meters, int slots) =>
        Loads(meters, 0, slots).Select(reading => reading with { Value = 1 });
}
