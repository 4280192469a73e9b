using StreamSurvey.Ingest;
using static StreamSurvey.Testing.TestWaves;

namespace StreamSurvey.Pipeline.Tests;

/// <summary>An edit that brings new meters gives what the edited survey would have given from the start.</summary>
public sealed class BackfillTests
{
    private const int Meters = 40;
    private const int Boundary = 20;
    private const int Slots = 50;

    private static readonly Survey Before = Waved(8, WaveOf(0, 0, 25));
    private static readonly Survey After = Waved(8, WaveOf(0, 0, 25), WaveOf(Boundary, 10, 30));

    [Theory]
    [InlineData(5, 5)]
    [InlineData(Boundary, Boundary)]
    [InlineData(40, 40)]
    [InlineData(10, 40)]
    [InlineData(35, 22)]
    public void AWave_WhenEverItReachesEachStage_GivesTheSameOpenRowsAndLastBand(int estimatorAt, int ingestAt)
    {
        var calm = new Driver(After);
        var edited = new Driver(Before);
        for (var slot = 0; slot < Slots; slot++)
        {
            if (slot == ingestAt)
            {
                edited.RestartIngest(After);
            }

            if (slot == estimatorAt)
            {
                edited.RestartEstimator(After);
            }

            calm.Send(Loads(Meters, slot, slot + 1));
            edited.Send(Loads(Meters, slot, slot + 1));
            edited.Commit();
        }

        var bands = edited.Bands.Where(band => band.Domain == DomainDefinition.All).ToList();
        Assert.Equal(Content(Estimate(After, Loads(Meters, 0, Slots))), Content(edited.Band));
        var firstOpen = Math.Max(Boundary, estimatorAt - After.WindowSlots);
        Assert.Equal(RowsFrom(calm, firstOpen), RowsFrom(edited, firstOpen));
        Assert.All(edited.Rows.Where(row => row.Time < TimeOf(firstOpen)), row => Assert.Equal(1, row.Wave));
        Assert.Equal(bands.Select(band => band.End).Order(), bands.Select(band => band.End));
        AssertRising(bands.Select(band => band.Revision));
        Assert.Empty(edited.Letters);
        Assert.True(estimatorAt > ingestAt || edited.Alerts.Count == 0);
    }

    [Fact]
    public void ABackfill_ThatIsCutShort_IsTakenOver_AndRepeatsNoDeadLetter()
    {
        var driver = new Driver(Before);
        driver.Play(Loads(Meters, 0, 25));
        driver.Write(0, "not JSON"u8.ToArray());
        driver.Play(Loads(Meters, 25, 30));
        driver.Commit();
        var counted = driver.Ingested;

        driver.Restart(After);
        driver.Deliver(0, 100);
        driver.Restart(After);
        driver.Drain();

        Assert.Equal(Content(Estimate(After, Loads(Meters, 0, 30))), Content(driver.Band));
        Assert.Single(driver.Letters);
        Assert.Equal(counted, driver.Ingested);
        Assert.Null(driver.Log[^1].Tag!.Backfills);
    }

    [Fact]
    public void AnExchange_ThatIsListedLate_IsCaughtUpOn()
    {
        var exchanged = Before with { Changes = [new(Id(3), At(0, 5, 0).Start, ChangeKind.Replaced, Id(25))] };
        var readings = Loads(26, 0, 10)
            .Where(reading => reading.Meter != (reading.Start < At(0, 5, 0).Start ? 25 : 3))
            .ToList();
        var driver = new Driver(Before);
        driver.Play(readings);

        driver.Restart(exchanged);
        driver.Drain();

        Assert.Equal(Content(Estimate(exchanged, readings)), Content(driver.Band));
        Assert.All(driver.Band.ResponseRate, rate => Assert.Equal(1, rate));
    }

    [Fact]
    public void ASampleEditedInPlace_BackfillsItsNewcomers()
    {
        var edited = Waved(8, WaveOf(0, 10, 25));
        var driver = new Driver(Before);
        driver.Play(Loads(Meters, 0, 20));

        driver.Restart(edited);
        driver.Drain();

        Assert.Equal(Estimate(edited, For(edited, Loads(Meters, 0, 20))).Mean, driver.Band.Mean);
        Assert.Contains(driver.Band.Warnings, warning => warning.Code == "restatedPast");
        Assert.Empty(driver.Letters);
    }

    [Fact]
    public void TheFeed_IsReadAgainOnlyFromWhereAnEditNeedsIt()
    {
        var exchange = new MeterChange(Id(3), At(0, 7, 0).Start, ChangeKind.Replaced, "new");
        var closure = new MeterChange(Id(4), At(0, 1, 0).Start, ChangeKind.Closed);

        Assert.Null(Missed(Before, Before with { Window = TimeSpan.FromDays(1), Changes = [closure] }));
        Assert.Null(Missed(Before with { Changes = [exchange] }, Before));
        Assert.Null(Missed(After, After with { Alerts = [new() { Name = "drop", Change = TimeSpan.FromDays(7) }] }));
        Assert.Equal(exchange.From, Missed(Before, Before with { Changes = [exchange] }));
        Assert.Equal(At(0, Boundary - Before.HistorySlots, 0).Start, Missed(Before, After));
        Assert.Equal(At(0, Boundary, 0).Start + (long)After.MaxGap.TotalSeconds, Missed(After, Before));
        Assert.Equal(UnixTime.Epoch, Missed(Before, Waved(8, WaveOf(0, 1, 25))));
        Assert.Null(Missed(null, Before));
        Assert.Equal(Missed(Before, After), Missed(null, After));

        // No earlier survey stands for release 1.0, which wrote no tag.
        static UnixTime? Missed(Survey? earlier, Survey edited)
        {
            var roster = earlier is null ? null : new RosterHistory(earlier);
            var lists = new RosterLists();
            lists.Add(roster is null ? null : roster.Tag with { List = roster.List.Part(0) });
            return new RosterHistory(edited).ShortfallOf(new(1, roster?.Tag), lists).Since;
        }
    }

    [Fact]
    public void AReleasedMeter_IsNoLongerPassedOn()
    {
        var driver = new Driver(After);
        var reader = new SampledReader(After.Roster);

        driver.Send(Loads(Meters, Boundary + 4, Boundary + 5));

        reader.Read(driver.Log[^1].Record);
        Assert.Equal(Enumerable.Range(10, 30), reader.Readings.ToArray().Select(each => each.Reading.Meter).Order());
    }

    private static IEnumerable<SlotMessage> RowsFrom(Driver driver, int slot) => driver.Rows
        .Where(row => row.Time >= TimeOf(slot))
        .GroupBy(row => (row.Domain, row.Time), (_, rows) => rows.MaxBy(row => row.Revision)! with { Revision = 0 })
        .OrderBy(row => (row.Time, row.Domain));
}
