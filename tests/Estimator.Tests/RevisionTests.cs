namespace StreamSurvey.Estimator.Tests;

public sealed class RevisionTests
{
    private static IEnumerable<Reading> Ones(int from, int to, int meters = 10) =>
        Loads(meters, from, to).Select(reading => reading with { Value = 1 });

    [Fact]
    public void Revisions_RepeatedAndOutOfOrder_MoveTheMeanOnce()
    {
        var driver = new Driver(Equal());
        driver.Send(Ones(0, 1).Skip(1).Append(At(0, 0, 1.0, revision: 1)));
        Reading[] followers = [At(0, 0, 1.0, revision: 1), At(0, 0, 3.0, revision: 2), At(0, 0, 1.0, revision: 1)];
        foreach (var (partition, reading) in followers.Index())
        {
            driver.Write([reading], partition + 1);
            driver.Drain();
        }

        Assert.Equal([1.0, 1.2], driver.Bands.Select(band => Math.Round(band.Mean[0]!.Value, 12)));
        Assert.Equal((10, 3), (driver.Tally.Used, driver.Tally.Superseded));
    }

    [Theory]
    [InlineData(0, false, 0, true, 2.0)]
    [InlineData(0, true, 0, false, 3.0)]
    [InlineData(0, false, 1, true, 3.0)]
    [InlineData(0, false, 0, false, 3.0)]
    [InlineData(2, true, 1.5, false, 2.0)]
    [InlineData(0, false, -1, false, 2.0)]
    public void Precedence_IsRevisionThenQualityThenTheLaterRecord(
        double firstRevision, bool firstEstimated, double revision, bool estimated, double stands)
    {
        foreach (var deliveredFirst in new[] { 0, 1 })
        {
            var driver = new Driver(Equal());
            driver.Send(Ones(0, 1).Skip(1));
            driver.Write([At(0, 0, 2.0, firstRevision, firstEstimated)], partition: 1);
            driver.Write([At(0, 0, 3.0, revision, estimated)], partition: 0);
            driver.Deliver(deliveredFirst, 1);
            driver.Drain();

            Assert.Equal((9 + stands) / 10, driver.Band.Mean[0]!.Value, 12);
        }
    }

    [Fact]
    public void LateReading_InsideTheWindow_ReplacesItsValueAndItsNeighboursFollow()
    {
        var driver = new Driver(Equal());
        driver.Play(
            Ones(0, 6)
                .Where(reading => reading.Meter != 0 || reading == At(0, 0, 1) || reading.Start >= At(0, 4, 1).Start));
        var before = driver.Band;
        driver.Rows.Clear();

        driver.Send(At(0, 2, 5.0));

        Assert.Equal([1, 1, 1, 1, 1, 1], before.Mean.Select(mean => Math.Round(mean!.Value, 12)));
        Assert.Equal([1, 1.2, 1.4, 1.2, 1, 1], driver.Band.Mean.Select(mean => Math.Round(mean!.Value, 12)));
        Assert.Equal([1, 0.9, 1, 0.9, 1, 1], driver.Band.ResponseRate);
        Assert.True(driver.Band.Revision > before.Revision);
        Assert.Equal([TimeOf(1), TimeOf(2), TimeOf(3)], driver.Rows.Select(row => row.Time));
    }

    [Fact]
    public void LateReading_BeforeTheWindow_IsDeadLetteredAndChangesNothing()
    {
        var driver = new Driver(Equal(windowSlots: 4));
        driver.Play(Loads(10, 0, 10));
        var published = driver.Bands.Count;

        driver.Send(At(3, 5, 9.0, revision: 1));

        var letter = Assert.Single(driver.Letters);
        Assert.Equal(
            ("tooLate", "readings", 3, 20, "test"),
            (letter.Reason, letter.Topic, letter.Partition, letter.Offset, letter.Survey));
        Assert.Contains("\"meter\":\"m003\",\"time\":\"2013-01-14T02:30:00Z\",\"value\":9", letter.Payload);
        Assert.Equal(published, driver.Bands.Count);
    }

    [Theory]
    [InlineData(null, 1.0, 0.9)]
    [InlineData(0.0, 0.9, 1.0)]
    [InlineData(-2.0, 0.7, 1.0)]
    public void OneOfTenMeters_SilentZeroOrExporting_GivesTheRightMean(double? value, double mean, double response)
    {
        var driver = new Driver(Equal());
        driver.Play(Ones(0, 3));
        driver.Send(Ones(3, 4).Skip(1).Concat(value is { } sent ? [At(0, 3, sent)] : []));

        Assert.Equal(mean, driver.Band.Mean[^1]!.Value, 12);
        Assert.Equal(response, driver.Band.ResponseRate[^1], 12);
    }

    [Fact]
    public void Revisions_WithinPublishEvery_GoOutAsOne()
    {
        var driver = new Driver(Equal() with { PublishEvery = TimeSpan.FromSeconds(1) });
        driver.Send(Ones(0, 1));
        driver.Send(At(0, 0, 2.0));
        driver.Send(At(1, 0, 2.0));
        Assert.Single(driver.Bands);

        driver.Pass(TimeSpan.FromSeconds(1));

        Assert.Equal([1.0, 1.2], driver.Bands.Select(band => Math.Round(band.Mean[0]!.Value, 12)));
    }

    [Fact]
    public void RevisedSlot_LeavingInTheSameRecord_StillGetsItsRow()
    {
        var driver = new Driver(Equal(windowSlots: 2));
        driver.Play(Ones(0, 2));

        driver.Send(Ones(2, 3).Append(At(0, 0, 2.0)));

        Assert.Equal(1.1, driver.Rows.Last(row => row.Time == TimeOf(0)).Mean, 12);
    }

    [Fact]
    public void FinerReadings_CountOnlyWhenWhole_AndEachPartCanBeCorrected()
    {
        var driver = new Driver(Equal());
        Reading Part(int index, double value) =>
            At(0, 0, value) with { Start = At(0, 0, 0).Start + (600 * index), Seconds = 600 };
        driver.Send(Ones(0, 1).Skip(1).Concat([Part(0, 1), Part(2, 1)]));
        driver.Send(Part(1, 1));
        driver.Send(Part(0, 2));

        Assert.Equal(
            [(1.0, 0.9), (1.2, 1), (1.3, 1)],
            driver.Bands.Select(band => (Math.Round(band.Mean[0]!.Value, 12), band.ResponseRate[0])));
    }

    [Fact]
    public void HourlyReadings_AreSplitOverTheirSlots()
    {
        var driver = new Driver(Equal());

        driver.Send(Ones(0, 1).Select(reading => reading with { Seconds = 3600 }));

        Assert.Equal([0.5, 0.5], driver.Band.Mean.Select(mean => Math.Round(mean!.Value, 12)));
        Assert.Equal(10, driver.Tally.Used);
    }
}
