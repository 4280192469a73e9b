using static StreamSurvey.Testing.TestWaves;

namespace StreamSurvey.BandPublisher.Tests;

public sealed class MegawattLimitTests
{
    [Fact]
    public void ALimit_IsTheWholeDomainsLoad()
    {
        // One kWh a half-hour in each of 600 meters is 1.2 MW.
        var rule = new AlertRule { Name = "peak", Above = 1.2, IsInMegawatts = true };
        var driver = new Driver(Equal(60) with { Alerts = [rule] });

        driver.Play(Levels(60, 0.9, 1.01, 1.1, 1.01, 0.99));

        Assert.Equal([TimeOf(2), TimeOf(4)], driver.Alerts.Select(alert => alert.Time));
        Assert.Equal(1.32, driver.Alerts[0].Figures["actualMw"], 12);
        Assert.Equal(1, driver.Alerts[0].Figures["limit"], 12);
        Assert.Matches(
            @"^The load is 1\.32 MW \(band 1\.2\d MW to 1\.3\d MW\), above 1\.2 MW\.$", driver.Alerts[0].Message);
    }

    /// <summary>Half of the sample stands for 300 meters, with a standard error of 37 unless that is known.</summary>
    [Theory]
    [InlineData(300L, 0.5, true)]
    [InlineData(null, 0.5, false)]
    [InlineData(null, 0.35, true)]
    public void AnEstimatedNumberOfMeters_AddsItsOwnError(long? meters, double limit, bool fires)
    {
        var driver = new Driver(Equal(60) with
        {
            Domains = [new("half=a", [.. Enumerable.Range(0, 30)], meters)],
            Alerts = [new() { Name = "peak", Above = limit, IsInMegawatts = true, Domain = "half=a" }],
        });

        driver.Play(Levels(60, 1));

        Assert.Equal(0.6, driver.Rows.Last(row => row.Domain == "half=a").Mw!.Value, 12);
        Assert.Equal(fires ? [AlertMessage.Firing] : [], driver.States("peak"));
    }

    [Fact]
    public void EachSlot_CountsTheMetersOfItsOwnWave()
    {
        var (small, large) = (WaveOf(0, 0, 30), WaveOf(4, 0, 60));
        var between = (small.PopulationSize + large.PopulationSize) / 1000.0;
        var rule = new AlertRule { Name = "peak", Above = between, IsInMegawatts = true, Domain = "all" };
        var survey = Waved(8, small, large) with { Alerts = [rule with { For = TimeSpan.FromHours(1) }] };
        var driver = new Driver(survey);

        driver.Play(For(survey, Levels(60, 1, 1, 1, 1, 1, 1, 1)));

        var alert = Assert.Single(driver.Alerts);
        Assert.Equal(TimeOf(5), alert.Time);
        var slot = driver.Rows.Last(row => row.Domain == "all" && row.Time == TimeOf(5));
        Assert.Equal(slot.Mw!.Value, alert.Figures["actualMw"], 12);
    }

    private static IEnumerable<Reading> Levels(int meters, params double[] levels) =>
        from slot in levels.Index()
        from meter in Enumerable.Range(0, meters)
        select At(meter, slot.Index, slot.Item * (0.9 + (0.1 * ((meter + slot.Index) % 3))));
}
