namespace StreamSurvey.Estimator.Tests;

public sealed class RestoreTests
{
    private const int Week = 336;

    /// <summary>One record a slot, each committed.</summary>
    private static Driver Running(Survey survey, int slots, int metersInFeed = 12)
    {
        var driver = new Driver(survey);
        for (var slot = 0; slot < slots; slot++)
        {
            driver.Send(Loads(metersInFeed, slot, slot + 1));
            driver.Commit();
        }

        return driver;
    }

    [Fact]
    public void Restore_ReadsOnlyWhatItNeeds_AndPublishesOneWholeWindow()
    {
        var driver = Running(Equal(), (2 * Week) + 100);
        var (before, lastWeek, published) = (driver.Band, driver.View.Domains[0].LastWeek, driver.Bands.Count);

        driver.Stop();
        driver.Restart();

        // The kept slots at the last daily waypoint, which is three slots old.
        Assert.Equal((2 * Week) + 97 - driver.Survey.KeptSlots, driver.Plan.From.Value);
        Assert.Equal(Content(before), Content(Assert.Single(driver.Bands.Skip(published))));
        Assert.True(driver.Band.Revision > before.Revision);
        Assert.Equal(lastWeek, driver.View.Domains[0].LastWeek);
        Assert.Equal(Estimate(driver.Survey, Loads(10, 0, Week + 100)).Mean, lastWeek);
        Assert.Equal((SurveyState.Live, 0), (driver.View.State, driver.Tally.Used));
    }

    [Fact]
    public void Restore_AfterRetentionTookANeededRecord_WarnsUntilTheWindowHasRolledPast()
    {
        var driver = Running(Equal(), 30);

        driver.Restart(retainedFrom: 25);
        Assert.True(driver.Plan.LostRecords > 0);
        Assert.Equal((TimeOf(25), "logTruncated"), (driver.Band.Start, driver.Band.Warnings[0].Code));

        driver.Play(Loads(10, 30, 35));
        driver.Restart(retainedFrom: 25);
        Assert.Equal("logTruncated", driver.Band.Warnings[0].Code);

        driver.Play(Loads(10, 35, 42));
        Assert.Equal(Content(Estimate(driver.Survey, Loads(10, 0, 42))), Content(driver.Band));
    }

    [Fact]
    public void Restore_AfterRetentionTookOnlyOldRecords_DoesNotWarn()
    {
        var driver = Running(Equal(), 30);

        driver.Restart(retainedFrom: 14);

        Assert.Equal(Content(Estimate(driver.Survey, Loads(10, 0, 30))), Content(driver.Band));
    }

    [Fact]
    public void Restore_AfterSampledWasRecreated_WarnsAndKeepsRevisionsRising()
    {
        var driver = Running(Equal(), 30);
        driver.Log.Clear();

        driver.Restart();
        driver.Play(Loads(10, 30, 32));

        Assert.Equal((TimeOf(32), "logTruncated"), (driver.Band.End, driver.Band.Warnings[0].Code));
        AssertRising(driver.Bands.Select(band => band.Revision));
    }

    [Theory]
    [InlineData(10, 0.8)]
    [InlineData(12, 1)]
    public void EditedSample_IgnoresMetersThatLeft_TakesWhatTheFeedHasOfNewOnes_AndWarnsThatItRestates(
        int metersInFeed, double pastResponse)
    {
        var driver = Running(Equal(), 6, metersInFeed);
        var edited =
            Equal() with { Sample = new([.. Enumerable.Range(2, 10).Select(Id)], [.. Enumerable.Repeat(0.1, 10)]) };

        driver.Restart(edited);
        driver.Play(Loads(12, 6, 8));

        var accepted = Loads(metersInFeed, 0, 6).Concat(Loads(12, 6, 8)).Where(reading => reading.Meter >= 2)
            .Select(reading => reading with { Meter = reading.Meter - 2 });
        Assert.Equal([.. Enumerable.Repeat(pastResponse, 6), 1, 1], driver.Band.ResponseRate);
        var expected = Estimate(edited, accepted);
        Assert.Equal(
            Content(expected with { Warnings = [SampleMark.Restated, .. expected.Warnings] }), Content(driver.Band));

        driver.Commit();
        driver.Restart();
        Assert.Contains(SampleMark.Restated, driver.Band.Warnings);
        driver.Play(Loads(12, 8, 18));
        Assert.DoesNotContain(SampleMark.Restated, driver.Band.Warnings);
    }

    [Theory]
    [InlineData(30, 400)]
    [InlineData(30, 3)]
    [InlineData(60, 12)]
    [InlineData(15, 12)]
    public void EditedWindowOrInterval_ReadsOldRecordsForWhatTheyAre(int minutes, int windowSlots)
    {
        var driver = Running(Equal(), Week + 100);
        var interval = TimeSpan.FromMinutes(minutes);
        var edited = Equal() with { Interval = interval, Window = windowSlots * interval };

        driver.Restart(edited);

        var energy = Loads(10, Week + 100 - (minutes * windowSlots / 30), Week + 100)
            .Sum(reading => reading.Value) / 0.1;
        Assert.Equal(energy, driver.Band.Total!.Estimate, 1e-9 * energy);
        Assert.Equal(Content(Estimate(edited, Loads(10, 0, Week + 100))), Content(driver.Band));
    }

    [Fact]
    public void EditedInterval_ThatOldReadingsDoNotFit_UsesNoneOfThem()
    {
        var driver = new Driver(Equal());
        driver.Play(Loads(10, 0, 2));
        driver.Bands.Clear();

        driver.Restart(Equal() with { Interval = TimeSpan.FromMinutes(20) });

        Assert.Empty(driver.Bands);
        Assert.Equal(20, driver.Letters.Count(letter => letter.Reason == "offGrid"));
    }
}
