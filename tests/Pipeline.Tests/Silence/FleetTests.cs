using static StreamSurvey.Pipeline.Tests.Town;

namespace StreamSurvey.Pipeline.Tests;

public sealed class FleetTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(7)]
    [InlineData(12)]
    [InlineData(16)]
    public void AfterThreeDays_TheWindowFollowsThePromptMeters_NoRuleFires_AndFinalRowsAreThoseOfFiles(int dailyOf20)
    {
        var town = new Town(days: 6) { DailyOf20 = dailyOf20 };
        var driver = town.Play(0, 3 * Day);
        Assert.DoesNotContain(driver.View.Alerts, alert => alert.IsFiring);
        driver.Alerts.Clear();

        for (var slot = 3 * Day; slot < 6 * Day; slot++)
        {
            town.Play(slot, slot + 1, driver);

            Assert.Equal(TimeOf(slot + 1), driver.Band.End);
            var awaitedFrom = dailyOf20 == 0 ? slot + 1 : (slot - 11) / Day * Day;
            Assert.Equal(Math.Min(slot + 1 - awaitedFrom, 2 * Day), driver.View.Domains[0].ProvisionalSlots);
        }

        // One reading of these households is wild, whatever the fleet.
        var wild = new Town(days: 6).Play(0, 6 * Day).Alerts.Single(alert => alert.IsFiring);
        Assert.Equal(AlertRule.DominantMeter, wild.Rule);
        Assert.All(
            driver.Alerts.Where(alert => alert.IsFiring),
            alert => Assert.Equal((wild.Rule, wild.Time), (alert.Rule, alert.Time)));
        var fleet = driver.View.Panel!.Fleet!;
        Assert.Equal((dailyOf20 / 20.0, 0, dailyOf20 == 0 ? 0 : 29.5), (fleet.Daily, fleet.Slow, fleet.DelayHours));
        var file = Estimate(town.Survey with { Window = TimeSpan.FromDays(6) }, town.Sent);
        var final = driver.Standing().FindAll(row => row.Final);
        Assert.Equal(4 * Day, final.Count);
        Assert.Equal(file.Mean.Take(final.Count), final.Select(row => (double?)row.Mean));
        Assert.Equal(file.StandardError.Take(final.Count), final.Select(row => (double?)row.StandardError));
    }

    [Theory]
    [InlineData(300)]
    [InlineData(int.MaxValue)]
    public void ABacklog_TeachesWhatTheLiveFeedDid(int batch)
    {
        var town = new Town(days: 4) { DailyOf20 = 12 };
        var live = town.Play(0, (3 * Day) + 30);
        var backlog = new Driver(town.Survey);
        backlog.Write(Enumerable.Range(0, (3 * Day) + 30).SelectMany(town.ArrivingWith));

        for (var partition = 0; partition < Driver.Partitions; partition++)
        {
            while (backlog.Deliver(partition, batch))
            {
            }
        }

        Assert.Equal(Content(live.Band), Content(backlog.Band));
        Assert.Equal(live.View.Panel!.Fleet!.Daily, backlog.View.Panel!.Fleet!.Daily);
        Assert.Equal(live.View.Panel.Fleet.DelayHours, backlog.View.Panel.Fleet.DelayHours, tolerance: 0.5);
        Assert.Empty(backlog.Alerts);
    }

    [Fact]
    public void DailyMeters_WithAPartitionOfTheirOwn_AndTheirNewestReadingsFirst_AreLearnedToo()
    {
        var town = new Town(days: 4) { DailyOf20 = 12 };
        var driver = new Driver(town.Survey);

        for (var slot = 0; slot < (3 * Day) + 30; slot++)
        {
            driver.Write(town.ArrivingWith(slot).Where(each => town.IsDaily(each.Meter)).Reverse(), partition: 0);
            driver.Write(town.ArrivingWith(slot).Where(each => !town.IsDaily(each.Meter)), partition: 1);
            driver.Drain();
        }

        Assert.Equal((TimeOf((3 * Day) + 30), 0.6), (driver.Band.End, driver.View.Panel!.Fleet!.Daily));
        Assert.InRange(driver.View.Panel.Fleet.DelayHours, 29, 30);
    }

    [Theory]
    [InlineData(7)]
    [InlineData(16)]
    public void AMissedUpload_FiresLowResponseWithinHours_AndIsNoBlackout(int dailyOf20)
    {
        var plain = new Town(days: 6) { DailyOf20 = dailyOf20 };
        var town = new Town(days: 6)
        {
            DailyOf20 = dailyOf20,
            IsSilent = (meter, slot) => plain.IsDaily(meter) && slot / Day == 3,
        };
        var driver = town.Play(0, 3 * Day);
        driver.Alerts.Clear();

        town.Play(3 * Day, 6 * Day, driver);

        var alerts = driver.Alerts.FindAll(alert => alert.Rule is AlertRule.LowResponse or AlertRule.Blackout);
        Assert.Equal([AlertRule.LowResponse, AlertRule.LowResponse], alerts.Select(alert => alert.Rule));
        Assert.InRange(alerts[0].WindowEnd!.Value, TimeOf((4 * Day) + 8), TimeOf((4 * Day) + 16));
        Assert.InRange(alerts[1].WindowEnd!.Value, TimeOf((5 * Day) + 4), TimeOf((5 * Day) + 13));
        Assert.DoesNotContain(driver.Bands, band => band.Warnings.Any(warning => warning.Code == "blackout"));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(7)]
    [InlineData(12)]
    public void ADeadLiveHeadEnd_FiresLowResponseAfterMaxGap_WhateverTheFleet(int dailyOf20)
    {
        const int from = (3 * Day) + 20;
        var plain = new Town(days: 4) { DailyOf20 = dailyOf20 };
        var town = new Town(days: 4)
        {
            DailyOf20 = dailyOf20,
            IsSilent = (meter, slot) => !plain.IsDaily(meter) && meter / 20 < 3 && slot >= from,
        };

        var alert = town.Play(0, from + 5).Alerts.Last(alert => alert.Rule == AlertRule.LowResponse);

        Assert.Equal((true, TimeOf(from), TimeOf(from + 5)), (alert.IsFiring, alert.Time, alert.WindowEnd));
        Assert.Equal(0.7, alert.Figures["responseRate"], 1e-12);
    }

    [Theory]
    [InlineData(Day - 1)]
    [InlineData(Day - 10)]
    [InlineData(20)]
    public void AFirstUpload_OfPartOfADay_RaisesNoBlackout_AndTheFleetIsKnownWithinThreeDays(int start)
    {
        var town = new Town(days: 5) { DailyOf20 = 7, IsSilent = (_, slot) => slot < start };

        var driver = town.Play(start, start + (3 * Day));

        Assert.DoesNotContain(driver.Alerts, alert => alert.Rule == AlertRule.Blackout);
        Assert.DoesNotContain(driver.View.Alerts, alert => alert is { IsFiring: true, Rule: AlertRule.LowResponse });
        Assert.Equal(0.35, driver.View.Panel!.Fleet!.Daily);
    }

    [Fact]
    public void TooFewPromptMeters_LeaveTheWindowToTheUploads()
    {
        var driver = new Town(days: 4) { DailyOf20 = 18 }.Play(0, 4 * Day);

        Assert.Equal(TimeOf(3 * Day), driver.Band.End);
    }

    [Fact]
    public void MetersThatWereNeverHeard_AreNotTakenToUploadDaily()
    {
        var driver = new Town(days: 4) { IsSilent = (meter, _) => meter % 5 < 3 }.Play(0, 4 * Day);

        Assert.Empty(driver.Bands);
    }

    [Fact]
    public void CatchingUpAfterOneOutage_TeachesNoDelay()
    {
        static bool IsHeldBack(int meter, int slot) => meter % 5 < 2 && slot is >= (3 * Day) + 4 and < (3 * Day) + 34;
        var town = new Town(days: 4) { IsSilent = IsHeldBack };
        var driver = town.Play(0, (3 * Day) + 34);

        driver.Send(town.Loads.Where(each => IsHeldBack(each.Meter, TestHouseholds.SlotOf(each))));
        town.Play((3 * Day) + 34, (3 * Day) + 36, driver);

        Assert.Equal(1, driver.View.Panel!.Fleet!.Prompt);
    }

    [Fact]
    public void AFastProducer_WhoseBatchesLandPartitionByPartition_HasPromptMeters_AndMovesNoWindowOnOne()
    {
        var town = new Town(days: 5);
        var driver = town.Play(0, Day + 2);
        FeedMark[] marks = [.. Enumerable.Repeat(new FeedMark(0, 0), 4)];

        for (var slot = Day + 2; slot < 4 * Day; slot += 20)
        {
            var sent = Enumerable.Range(slot, 20).SelectMany(town.ArrivingWith)
                .Select(each => new SampledReading(each, new(each.Start.Seconds, each.Meter % 4, Offset: 0)));
            foreach (var batch in sent.GroupBy(each => each.Origin.Partition))
            {
                driver.Append(new SampledWriter(town.Survey.Roster).Write(marks, [.. batch]));
                Assert.Equal(TimeOf(batch.Key == 0 ? slot : slot + 20), driver.Band.End);
            }
        }

        Assert.Equal(1, driver.View.Panel!.Fleet!.Prompt);
    }

    [Fact]
    public void AFewWrongClocks_DoNotMakeTheOthersLate()
    {
        var town = new Town(days: 5);
        var driver = new Driver(town.Survey);

        for (var slot = 0; slot < 3 * Day; slot++)
        {
            driver.Send(town.ArrivingWith(slot)
                .Select(each => each.Meter < 4 ? each with { Start = each.Start + 86_400 } : each));
        }

        Assert.Equal((TimeOf(3 * Day), 1), (driver.Band.End, driver.View.Panel!.Fleet!.Prompt));
    }

    /// <summary>The region's 15 prompt meters use little by night, and its daily ones much.</summary>
    [Fact]
    public void ADomainWithFewPromptMeters_FillsItsDailyOnesFromTheirOwnPast()
    {
        var plain = new Town(days: 5) { DailyOf20 = 14 };
        var town = new Town(days: 5)
        {
            DailyOf20 = 14,
            Habit = (meter, slot) => plain.IsDaily(meter) && slot % Day < 16 ? 4 : 1,
        };

        var region = town.Play(0, (4 * Day) + 16).View.Domains[1].Band;

        var whole = Estimate(town.Survey, town.Loads, region.End, domain: 1);
        Assert.Equal(1, region.Mean.TakeLast(16).Sum()!.Value / whole.Mean.TakeLast(16).Sum()!.Value, tolerance: 0.15);
    }
}
