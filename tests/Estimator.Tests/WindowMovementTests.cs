using System.Text;

namespace StreamSurvey.Estimator.Tests;

public sealed class WindowMovementTests
{
    private const int Week = 336;
    private const int TenYears = 10 * 365 * 48;

    /// <summary>
    /// So large a sample has room for only 335 slots ahead. Tests let 200 of its meters report, and 100 are a quorum.
    /// </summary>
    private static readonly Survey Cramped =
        Equal(meters: 40_000, windowSlots: 2) with { Quorum = 0.0025, Replicates = 100, MaxGap = TimeSpan.Zero };

    [Theory]
    [InlineData(48)]
    [InlineData(TenYears)]
    public void FutureStamp_Live_MovesNothing(int slotsAhead)
    {
        var driver = new Driver(Equal());
        driver.Play(Loads(10, 0, 5));

        driver.Send(At(0, 4 + slotsAhead, 99));
        Assert.Equal(5, driver.Bands.Count);
        driver.Play(Loads(10, 5, 8));

        Assert.Equal(Content(Estimate(driver.Survey, Loads(10, 0, 8))), Content(driver.Band));
        Assert.Equal(slotsAhead == TenYears ? ["tooFarAhead"] : [], driver.Letters.Select(letter => letter.Reason));
    }

    [Fact]
    public void LoneMeter_InASampleOfTwo_CannotMoveTheWindow()
    {
        var driver = new Driver(Equal(meters: 2));
        driver.Play(Loads(2, 0, 2));

        driver.Send(At(0, 500, 1));

        Assert.Equal(TimeOf(2), driver.Band.End);
    }

    [Fact]
    public void StrayEarlyStamp_DoesNotBeginTheWindow()
    {
        var driver = new Driver(Equal());

        driver.Play(Loads(10, 5, 7).Prepend(At(0, 0, 1)));

        Assert.Equal((TimeOf(5), TimeOf(7)), (driver.Band.Start, driver.Band.End));
    }

    [Fact]
    public void StampsSprayedOverTheFuture_AreHeldWithinABound_AndKeepNoResumingFeedOut()
    {
        var driver = new Driver(Equal());
        driver.Play(Loads(10, 0, 2));
        var sprayed = driver.Survey.AheadSlots + 5000;

        driver.Send(Enumerable.Range(2, sprayed).Select(slot => At(0, slot, 1)));
        Assert.InRange(driver.Tally.Held, 1, driver.Survey.AheadSlots);
        Assert.Equal(sprayed, driver.Tally.Held + driver.Letters.Count(letter => letter.Reason == "noRoomAhead"));
        foreach (var reading in Loads(10, sprayed + 100, sprayed + 101))
        {
            driver.Send(reading);
        }

        Assert.Equal(TimeOf(sprayed + 101), driver.Band.End);
        Assert.Equal((0, driver.Letters.Count), (driver.Tally.Held, driver.Tally.Rejected));
    }

    [Fact]
    public void Gap_LongerThanTheWindow_IsFollowedByAYoungWindow()
    {
        var driver = new Driver(Equal());

        driver.Play(Loads(10, 0, 14).Concat(Loads(10, 5000, 5003)));

        Assert.Equal((TimeOf(5000), TimeOf(5003)), (driver.Band.Start, driver.Band.End));
        Assert.Equal(Content(Estimate(driver.Survey, Loads(10, 5000, 5003))), Content(driver.Band));
    }

    [Fact]
    public void Gap_InsideTheWindow_IsNullAndNeverZero()
    {
        var driver = new Driver(Equal());

        driver.Play(Loads(10, 0, 2).Concat(Loads(10, 9, 11)));

        Assert.Equal(
            [.. Enumerable.Range(0, 11).Select(slot => slot is >= 2 and < 9)],
            driver.Band.Mean.Select(mean => mean is null));
        Assert.Null(driver.Band.Total);
        Assert.Equal(4, driver.Rows.Select(row => row.Time).Distinct().Count());
    }

    [Fact]
    public void Partition_NeverWritten_StallsNothing()
    {
        var driver = new Driver(Equal());

        driver.Write(Loads(10, 0, 3), partition: 2);
        driver.Drain();

        Assert.Equal(TimeOf(3), driver.Band.End);
    }

    [Fact]
    public void Feed_ThatNeverPauses_DoesNotHoldTheWindow()
    {
        var driver = new Driver(Equal());
        var unsampled = Encoding.UTF8.GetBytes(ToJson(At(999, 0, 1)));
        driver.Write(Loads(10, 0, 1), partition: 0);
        driver.Write(1, unsampled);
        driver.Deliver(0, 10);
        Assert.Empty(driver.Bands);

        driver.Write(1, unsampled);
        driver.Deliver(1, 1);

        Assert.Single(driver.Bands);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(48)]
    [InlineData(TenYears)]
    public void Backlog_WithOnePartitionFarBehind_LosesNothing_AndEveryWindowIsComplete(int strayStampAhead)
    {
        var driver = new Driver(Equal(meters: 40, windowSlots: 48));
        var readings = Loads(40, 0, 3 * Week).ToList();
        driver.Write(readings.Take(4000));
        driver.Write(strayStampAhead == 0 ? [] : [At(3, 100 + strayStampAhead, 7)]);
        driver.Write(readings.Skip(4000));
        for (var partition = 0; partition < 3; partition++)
        {
            driver.Deliver(partition, int.MaxValue);
        }

        Assert.Empty(driver.Bands);
        while (driver.Deliver(3, 1))
        {
            driver.Deliver(3, 300);
        }

        Assert.Equal(Enumerable.Range(1, 3 * Week).Select(slot => TimeOf(slot)), driver.Bands.Select(band => band.End));
        Assert.All(driver.Bands, band => Assert.All(band.ResponseRate, rate => Assert.Equal(1, rate)));
        Assert.Equal(Content(Estimate(driver.Survey, readings)), Content(driver.Band));
        Assert.DoesNotContain(driver.Letters, letter => letter.Reason == "tooLate");
    }

    [Theory]
    [InlineData(0)]
    [InlineData(TenYears)]
    public void Backlog_LongerThanTheRoomAhead_FollowsTheSlowestPartition(int strayStampAhead)
    {
        var driver = new Driver(Cramped);
        var slots = 2 * Cramped.AheadSlots;
        driver.Write(
            Loads(200, 0, slots)
                .Select(reading => reading == Load(3, 100) ? At(3, 100 + strayStampAhead, 1) : reading));

        for (var round = 0; round < slots / 20; round++)
        {
            Enumerable.Range(0, Driver.Partitions).ToList().ForEach(partition => driver.Deliver(partition, 20 * 50));
            Assert.InRange(driver.Bands.Count, (20 * round) - (Cramped.AheadSlots / 4), 20 * (round + 1));
        }

        driver.Drain();
        Assert.Equal(slots, driver.Bands.Count);
        Assert.Equal(
            strayStampAhead == 0 ? 0 : 2,
            driver.Bands.Count(band => band.ResponseRate.Min() < 200.0 / Cramped.Sample.Count));
        Assert.DoesNotContain(
            driver.Bands.SelectMany(band => band.Warnings), warning => warning.Code == "backlogOverrun");
    }

    [Fact]
    public void Backlog_OfOneRegionAndThenAnother_LosesNothing()
    {
        var driver = new Driver(Equal(meters: 40, windowSlots: 48));
        var readings = Loads(40, 0, Week).OrderBy(reading => reading.Meter >= 24).ToList();
        driver.Write(readings);

        for (var round = 0; round < readings.Count / 200; round++)
        {
            driver.Deliver(round % Driver.Partitions, 200);
        }

        driver.Drain();
        Assert.Empty(driver.Letters);
        Assert.All(driver.Bands, band => Assert.Equal(1, band.ResponseRate.Min()));
    }

    [Fact]
    public void StrayStamps_FillingTheRoomAhead_DoNotHurryTheWindow()
    {
        var driver = new Driver(Cramped);
        driver.Send(Enumerable.Range(10, Cramped.AheadSlots - 5).Select(slot => At(0, slot, 1)));
        driver.Write(Loads(200, 0, 1));

        driver.Deliver(0, int.MaxValue);
        driver.Deliver(1, int.MaxValue);
        driver.Deliver(2, int.MaxValue);

        Assert.Empty(driver.Bands);
    }

    [Fact]
    public void Readings_DroppedForLackOfRoom_PutAWarningInTheirWindows()
    {
        var driver = new Driver(Cramped);
        var slots = Cramped.AheadSlots + 1;
        driver.Send(Loads(1, 0, slots));
        var dropped = driver.Letters.Count;

        driver.Send(Loads(200, slots - 3, slots - 2).Skip(1));

        Assert.Equal(Cramped.AheadSlots / 8, dropped);
        Assert.Contains(driver.Band.Warnings, warning => warning.Code == "backlogOverrun");
    }

    [Fact]
    public void Backlog_InMeterOrder_LosesNothing()
    {
        var driver = new Driver(Equal(meters: 20, windowSlots: 48));
        var readings = Loads(20, 0, 2 * Week).OrderBy(reading => reading.Meter).ToList();
        driver.Write(readings);

        for (var round = 0; round <= readings.Count / 100; round++)
        {
            driver.Deliver(round % Driver.Partitions, 100);
        }

        driver.Drain();
        Assert.Empty(driver.Letters);
        Assert.Equal(2 * Week, driver.Bands.Count);
        Assert.Equal(Content(Estimate(driver.Survey, readings)), Content(driver.Band));
    }

    [Fact]
    public void Backlog_BeyondWhatCanBeHeld_MovesOnWithAWarning()
    {
        var driver = new Driver(Equal(meters: 4, windowSlots: 2) with { Replicates = 100 });
        var crowded = (driver.Survey.AheadSlots * 3 / 4) + 3;
        driver.Write(Loads(4, 0, crowded));

        driver.Deliver(0, int.MaxValue);
        driver.Deliver(1, int.MaxValue);

        Assert.Equal(TimeOf(3), driver.Band.End);
        Assert.Contains(driver.Band.Warnings, warning => warning.Code == "backlogOverrun");
    }

    [Fact]
    public void Meters_UploadingWholeDays_GiveTheFileResult()
    {
        var driver = new Driver(Equal(windowSlots: 96));
        for (var day = 0; day < 4; day++)
        {
            foreach (var upload in Loads(10, day * 48, (day + 1) * 48).GroupBy(reading => reading.Meter))
            {
                driver.Write(
                    upload.Key % Driver.Partitions,
                    Encoding.UTF8.GetBytes($"[{string.Join(',', upload.Select(ToJson))}]"));
                driver.Drain();
            }
        }

        Assert.Empty(driver.Letters);
        Assert.Equal(Content(Estimate(driver.Survey, Loads(10, 0, 192))), Content(driver.Band));
    }
}
