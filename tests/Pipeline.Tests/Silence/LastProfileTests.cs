using StreamSurvey.Estimator;
using static StreamSurvey.Pipeline.Tests.Town;

namespace StreamSurvey.Pipeline.Tests;

/// <summary>A quarter of the meters use five times as much by night, and go dark after a week.</summary>
public sealed class LastProfileTests
{
    private const int DarkFrom = 7 * Day;

    [Theory]
    [InlineData(10)]
    [InlineData(30)]
    public void TheNightsMean_StaysRight_AsTheSeasonMoves_AndTheWarningStays(int days)
    {
        var town = Dark(days, meters: 200, growthADay: 0.02);

        var band = Estimate(town.Survey, town.Sent);

        Assert.Equal(1, NightOf(band) / NightOf(Estimate(town.Survey, town.Loads)), tolerance: 0.06);
        Assert.Contains(band.Warnings, warning => warning.Code == "missingMetersDiffer");
    }

    [Fact]
    public void NightUsersThatGoDarkInTurn_DoNotLowerEachOthersProfiles()
    {
        var town = new Town(days: 32)
        {
            Habit = Dark(1).Habit,
            IsSilent = (meter, slot) => meter % 4 == 0 && slot >= DarkFrom + (meter / 12 * Day),
        };

        var ratio = NightOf(Estimate(town.Survey, town.Sent)) / NightOf(Estimate(town.Survey, town.Loads));

        Assert.Equal(1, ratio, tolerance: 0.06);
    }

    [Fact]
    public void TheError_GrowsWithTheRootOfTheDays_OnlyWhereTheMetersDiffer()
    {
        var town = Dark(36, meters: 200);
        var alike = new Town(days: 7 + 36) { IsSilent = town.IsSilent };

        foreach (var days in (int[])[9, 36])
        {
            var end = TimeOf(DarkFrom + (days * Day));
            var band = Estimate(town.Survey, town.Sent, end);

            // The dark meters have five eighths of the night's load, and the drift is 3% of that after one day.
            var error = band.StandardError.TakeLast(Day).Take(12).Sum()!.Value / NightOf(band);
            Assert.InRange(error / (0.03 * Math.Sqrt(days) * 5 / 8), 1, days == 9 ? 2.6 : 1.6);
        }

        var errors = Estimate(alike.Survey, alike.Sent).StandardError;
        var early = Estimate(alike.Survey, alike.Sent, TimeOf(DarkFrom + (9 * Day))).StandardError;
        Assert.Equal(1, errors.Sum()!.Value / early.Sum()!.Value, tolerance: 0.05);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(9)]
    public void ARestart_KeepsTheProfilesAndTheBlackout_ThoughTheirReadingsHaveGone(int slotsAfterMidnight)
    {
        var town = Dark(16, meters: 60, shift: slotsAfterMidnight);
        var driver = town.Play(0, 22 * Day);
        driver.Stop();

        driver.Restart(retainedFrom: 9 * Day);
        town.Play(22 * Day, 23 * Day, driver);

        Assert.False(driver.Plan.IsLongStart);
        Assert.Equal(Content(Estimate(town.Survey, town.Sent)), Content(driver.Band));
        Assert.Equal(slotsAfterMidnight > 0, driver.Band.Warnings.Any(warning => warning.Code == "blackout"));
    }

    /// <summary>Never make the sample again. A later version gets one of its own.</summary>
    [Fact]
    public void ASnapshotOfVersion2_GivesTheDelays_TheProfiles_AndTheBlackout()
    {
        var dark = Dark(16, meters: 48, shift: 9);
        var town = new Town(days: 23, meters: 48) { Habit = dark.Habit, IsSilent = dark.IsSilent, DailyOf20 = 3 };
        var driver = town.Play(0, 22 * Day);
        driver.Stop();
        var (band, fleet) = (driver.Band, driver.View.Panel!.Fleet);
        driver.Topics.Snapshots.Clear();
        driver.Topics.Snapshots.Add(
            ("test/0", File.ReadAllBytes(Repository.File("tests/Pipeline.Tests/Silence/snapshot-2.bin"))));

        driver.Restart(retainedFrom: 9 * Day);

        Assert.False(driver.Plan.IsLongStart);
        Assert.All(
            band.Mean.Concat(band.Lower).Zip(driver.Band.Mean.Concat(driver.Band.Lower)),
            pair => Assert.Equal(pair.First!.Value, pair.Second!.Value, 1e-12));
        Assert.Contains(driver.Band.Warnings, warning => warning.Code == "blackout");
        Assert.Equal(fleet, driver.View.Panel!.Fleet);
        var saved = SurveySilence.DelaysIn(driver.Plan.Snapshot!.Waypoint.Silence, town.Survey);
        Assert.All(Enumerable.Range(0, 48), meter => Assert.Equal(town.IsDaily(meter), saved.Of(meter).Slots > Day));
    }

    [Fact]
    public void AMeterThatANewWaveKeeps_KeepsItsProfile()
    {
        var town = Dark(24, meters: 200);
        var same = town.Survey.FirstWave with { From = At(0, 25 * Day, 0).Start };

        var band = Estimate(town.Survey with { LaterWaves = [same] }, town.Sent);

        Assert.Equal(NightOf(Estimate(town.Survey, town.Sent)), NightOf(band), 0.01 * NightOf(band));
    }

    /// <summary>The sum of the last night's means.</summary>
    private static double NightOf(BandMessage band) => band.Mean.TakeLast(Day).Take(12).Sum()!.Value;

    private static Town Dark(int days, int meters = 100, double growthADay = 0, int shift = 0) => new(7 + days, meters)
    {
        Habit = (meter, slot) => (meter % 4 == 0 && slot % Day < 12 ? 5 : 1) * (1 + (growthADay * slot / Day)),
        IsSilent = (meter, slot) => meter % 4 == 0 && slot >= DarkFrom + shift,
    };
}
