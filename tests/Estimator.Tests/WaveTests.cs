using static StreamSurvey.Testing.TestWaves;

namespace StreamSurvey.Estimator.Tests;

public sealed class WaveTests
{
    private const int Boundary = 10;

    private static readonly Wave First = WaveOf(0, firstMeter: 0, meters: 30);
    private static readonly Wave Second = WaveOf(Boundary, firstMeter: 12, meters: 36);

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void EachSlot_IsWhatItsOwnWaveGivesAlone_WithGapsAcrossTheBoundary(int domain)
    {
        var random = new Random(1);
        var readings = Loads(48, 0, 20).Where(_ => random.Next(6) > 0).ToList();
        var both = Waved(20, First, Second);

        var band = Estimate(both, readings, domain: domain);

        var before = Alone(First);
        var after = Alone(Second);
        Assert.Equal([.. before.Mean.Take(Boundary), .. after.Mean.Skip(Boundary)], band.Mean);
        Assert.Equal(
            [.. before.StandardError.Take(Boundary), .. after.StandardError.Skip(Boundary)], band.StandardError);
        Assert.Equal([.. before.ResponseRate[..Boundary], .. after.ResponseRate[Boundary..]], band.ResponseRate);
        Assert.Equal((after.SampleSize, after.PopulationSize), (band.SampleSize, band.PopulationSize));
        Assert.Equal(
            [new(1, null, First.PopulationSize, 30), new(2, TimeOf(Boundary), Second.PopulationSize, 36)], band.Waves!);

        BandMessage Alone(Wave wave) => Estimate(Waved(20, wave), For(Waved(20, wave), readings), domain: domain);
    }

    [Fact]
    public void TheBoundary_FiresNothing_ThoughEachMeterReportsOnlyInItsOwnWave()
    {
        AlertRule[] rules = [new() { Name = "change", Change = TimeSpan.FromDays(1), Domain = DomainDefinition.All }];
        var late = Second with { From = At(0, 60, 0).Start };
        var driver = new Driver(Waved(12, First, late) with { Alerts = rules });

        driver.Play(
            Loads(48, 0, 130).Where(reading => reading.Start < late.From ? reading.Meter < 30 : reading.Meter >= 12)
            .Select(reading => reading with { Value = 0.2 + (0.01 * (reading.Meter % 17)) }));

        Assert.Equal(TimeOf(130), driver.Band.End);
        Assert.Empty(driver.Alerts);
        Assert.Empty(driver.Letters);
        Assert.All(
            driver.Rows, row => Assert.Equal((row.Time < TimeOf(60) ? 1 : 2, 1.0), (row.Wave, row.ResponseRate)));
    }

    [Fact]
    public void AChangeAlert_SeesADropAcrossTheBoundary()
    {
        AlertRule[] rules = [new() { Name = "change", Change = TimeSpan.FromHours(4), Domain = DomainDefinition.All }];
        var driver = new Driver(Waved(12, First, Second) with { Alerts = rules });

        driver.Play(
            Loads(48, 0, 13).Select(reading => reading with { Value = reading.Start < At(0, 12, 0).Start ? 1 : 0.5 }));

        Assert.Equal(TimeOf(12), Assert.Single(driver.Alerts, alert => alert.Rule == "change").Time);
    }

    [Fact]
    public void TheQuorum_IsThatOfTheWaveInForce()
    {
        var driver = new Driver(Waved(12, First, Second));
        driver.Play(Loads(48, 0, Boundary));

        driver.Send(Loads(29, Boundary, Boundary + 1));
        Assert.Equal(TimeOf(Boundary), driver.Band.End);
        driver.Send(Load(47, Boundary));
        Assert.Equal(TimeOf(Boundary + 1), driver.Band.End);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void ManyWaves_LateReadingsAndRestarts_EndEqualToEstimate(int seed)
    {
        var random = new Random(seed);
        var survey = Waved(12, [.. Enumerable.Range(0, 8).Select(wave => WaveOf(7 * wave, 4 * wave, 20))]);
        var readings = Loads(48, 0, 55).Where(_ => random.Next(9) > 0).ToList();
        var driver = new Driver(survey);

        foreach (var chunk in readings.OrderBy(reading => reading.Start + (HalfHour * random.Next(4))).Chunk(60))
        {
            driver.Send(chunk);
            Action mishap = random.Next(6) switch
            {
                0 => () => driver.Restart(),
                1 => driver.Commit,
                _ => driver.Drain,
            };
            mishap();
        }

        Assert.Equal(Content(Estimate(survey, readings)), Content(driver.Band));
        Assert.Equal(Content(Estimate(survey, readings, domain: 1)), Content(driver.Bands[^1]));
        Assert.Empty(driver.Letters);
    }

    [Fact]
    public void FiftyWaves_HoldOnlyThoseInReach_AndCountEachReadingOnce()
    {
        var survey = Waved(12, [.. Enumerable.Range(0, 50).Select(wave => WaveOf(20 * wave, 3 * wave, 10))]);
        var readings = Loads(157, 0, 1000).ToArray();

        var ledger = FileWindow.Roll(survey, [readings], null).Ledger;

        Assert.Equal([50], ledger.Waves.Select(wave => wave.Term.Number));
        Assert.Equal((10_000, readings.Length - 10_000), (ledger.Tally.Used, ledger.Tally.Skipped));
    }

    [Fact]
    public void ADomainThatAWaveLacks_HasNoEstimateThere_AndSaysSo()
    {
        var band = Estimate(Waved(20, First, Second with { Domains = [] }), Loads(48, 0, 12), domain: 1);

        Assert.Equal(Enumerable.Range(0, 12).Select(slot => slot < Boundary), band.Mean.Select(mean => mean.HasValue));
        Assert.Null(band.Total);
        Assert.Contains(band.Warnings, warning => warning.Code == "missingSlots");
    }

    [Fact]
    public void ADominantMeter_IsNamedByItsOwnWave()
    {
        var driver = new Driver(Waved(12, First, Second));

        driver.Play(Loads(48, 0, 12).Append(At(40, 11, 30, revision: 1)));

        Assert.Equal(AlertRule.DominantMeter, Assert.Single(driver.Alerts).Rule);
        Assert.Equal("m040", driver.View.Panel!.Dominant!.Meter);
    }
}
