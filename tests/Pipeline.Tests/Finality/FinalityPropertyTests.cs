using StreamSurvey.Estimator;
using static StreamSurvey.Pipeline.Tests.Stored;

namespace StreamSurvey.Pipeline.Tests;

/// <summary>
/// Each story is told twice: in one run that stops only for its edits, and in one with random batches, kills and
/// damaged snapshots. Both restate the past now and then. STREAMSURVEY_STORIES asks for more of them.
/// </summary>
public sealed class FinalityPropertyTests
{
    /// <summary>A crash leaves slots and periods at different points, or comes before a shorter window.</summary>
    public static TheoryData<int, int> CrashesAmongFinalRows =>
        new() { { 49, 4 }, { 64, 4 }, { 110, 4 }, { 114, 4 }, { 145, 4 }, { 382, 4 }, { 388, 4 } };

    public static TheoryData<int, int> Stories()
    {
        var count =
            int.TryParse(Environment.GetEnvironmentVariable("STREAMSURVEY_STORIES"), out var asked) ? asked : 24;
        var stories = new TheoryData<int, int>();
        for (var seed = 0; seed < count; seed++)
        {
            stories.Add(seed, seed % 12 == 11 ? 24 : 4);
        }

        return stories;
    }

    [Theory]
    [MemberData(nameof(Stories))]
    public void FinalRowsAndAlerts_AreThoseOfAnUnbrokenRun(int seed, int days)
    {
        var story = new Story(seed, days);

        var unbroken = Tell(story, mishaps: null);
        var broken = Tell(story, new Mishaps(seed));

        AssertSame(FinalRows(unbroken.Rows, Key), FinalRows(broken.Rows, Key));
        AssertSame(FinalRows(unbroken.Periods, Key), FinalRows(broken.Periods, Key));
        AssertSame(Rows(unbroken.Topics), Rows(broken.Topics));
        AssertSame(Alerts(unbroken), Alerts(broken));
        AssertSame(Refused(unbroken), Refused(broken));
        Assert.Equal(Content(unbroken.Band), Content(broken.Band));
        AssertFinalAndSummed(broken);
    }

    /// <summary>With no snapshot, or an edit that the dead process never saw, nothing that was final changes.</summary>
    [Theory]
    [MemberData(nameof(Stories))]
    [MemberData(nameof(CrashesAmongFinalRows))]
    public void FinalRows_Stand_ThroughEditsWhileDead_AndLostSnapshots(int seed, int days) =>
        AssertFinalAndSummed(Tell(new Story(seed + 1000, Math.Min(days, 6)), new Mishaps(seed) { IsHarsh = true }));

    [Theory]
    [MemberData(nameof(Stories))]
    public void EachReading_IsCountedOnce_AndARefusedOneChangesNothing(int seed, int days)
    {
        var story = new Story(seed + 2000, Math.Min(days, 6));
        var driver = new Driver(story.Survey);
        var accepted = new Driver(story.Survey);
        foreach (var (readings, census, _) in story.Steps)
        {
            var (letters, written) = (driver.Letters.Count, driver.Written(0));
            driver.Write(readings, partition: 0);
            driver.Drain();
            var refused =
                driver.Letters.Skip(letters).Where(IsRefusal).Select(letter => letter.Offset - written).ToHashSet();
            accepted.Send(readings.Where((_, index) => !refused.Contains(index)));
            driver.Refer(census);
            accepted.Refer(census);
        }

        var tally = driver.Tally;
        Assert.Equal(
            driver.Ingested.Sampled - driver.Released,
            tally.Used + tally.Superseded + tally.Skipped + tally.Contradicted + tally.Rejected + tally.Held);
        Assert.Equal(tally.Rejected, driver.Letters.Count(IsRefusal));
        Assert.NotEqual(0, tally.Rejected);
        Assert.DoesNotContain(accepted.Letters, IsRefusal);
        AssertSame(FinalRows(accepted.Rows, Key), FinalRows(driver.Rows, Key));
        Assert.Equal(Content(accepted.Band), Content(driver.Band));
    }

    /// <summary>Registers differ from a backtest, which spreads no gap's energy over slots that are final.</summary>
    [Theory]
    [MemberData(nameof(Stories))]
    public void OnceRestated_TheRowsAreThoseOfABacktest_AndAnotherRestatementChangesNone(int seed, int days)
    {
        var story = new Story(seed + 3000, days);
        var driver = Tell(story, new Mishaps(seed));
        driver.Command(Epoch);
        Restate(driver, new Mishaps(seed));

        if (!driver.Survey.Input.Cumulative)
        {
            var readings = story.Steps.SelectMany(step => step.Readings);
            var backtest = Backtest(driver.Survey, readings, story.Steps.SelectMany(step => step.Census));
            AssertSame(Rows(backtest), Rows(driver.Topics));
        }

        var sent = (driver.Rows.Count, driver.Periods.Count, driver.Alerts.Count);
        driver.Command(Epoch);
        Restate(driver, mishaps: null);
        Assert.Equal(sent, (driver.Rows.Count, driver.Periods.Count, driver.Alerts.Count));
    }

    [Theory]
    [MemberData(nameof(Stories))]
    public void ARestatement_EndsAlike_HoweverFarTheWindowMovesMeanwhile(int seed, int days)
    {
        var story = new Story(seed + 4000, Math.Min(days, 6));
        var random = new Random(seed);
        var first = random.Next(story.Steps.Count / 2, story.Steps.Count);
        var (atOnce, slowly) = (new Driver(story.Survey), new Driver(story.Survey));
        foreach (var (index, step) in story.Steps.Index())
        {
            foreach (var driver in (Driver[])[atOnce, slowly])
            {
                driver.Send(step.Readings);
                driver.Refer(step.Census);
                if (index == first)
                {
                    driver.Command(Epoch);
                    Assert.True(driver.BeginRestating());
                }
            }

            if (index == first)
            {
                atOnce.EndRestating();
            }
            else if (index > first && random.Next(10) == 0)
            {
                slowly.SendRestatedRows();
            }
        }

        slowly.EndRestating();

        AssertSame(Rows(atOnce.Topics), Rows(slowly.Topics));
        Assert.Equal(Content(atOnce.Band), Content(slowly.Band));
        AssertFinalAndSummed(slowly);
    }

    private static bool IsRefusal(DeadLetter letter) => letter.Reason != "implausible";

    private static string Key(SlotMessage row) => $"{row.Time:s} {row.Domain}";

    private static string Key(PeriodMessage row) => $"{row.End:s} {row.Period} {row.Domain}";

    private static Driver Tell(Story story, Mishaps? mishaps)
    {
        var driver = new Driver(story.Survey);
        driver.Topics.PartBytes = 4000;
        foreach (var step in story.Steps)
        {
            var (readings, census, survey) = step;
            driver.Write(readings);
            mishaps?.Deliver(driver);
            driver.Drain();
            driver.Refer(census);
            if (survey != driver.Survey)
            {
                (mishaps is { IsHarsh: true } ? () => mishaps.Kill(driver) : (Action)driver.Stop)();
                driver.RestartEstimator(survey);
            }

            if (step.RestateFrom is { } from)
            {
                driver.Command(from);
            }

            if (step.Rests || step.RestateFrom is not null)
            {
                Restate(driver, mishaps);
            }
        }

        return driver;
    }

    /// <summary>After an hour's rest, whatever is owed is due, however often it is interrupted.</summary>
    private static void Restate(Driver driver, Mishaps? mishaps)
    {
        for (driver.Pass(TimeSpan.FromHours(1)); driver.BeginRestating(); driver.Pass(TimeSpan.FromHours(1)))
        {
            if (mishaps?.Interrupt(driver) != true)
            {
                driver.EndRestating();
            }
        }
    }

    /// <summary>Each key's first final row, with no revision, in the order of the keys.</summary>
    private static List<string> FinalRows<TRow>(List<TRow> rows, Func<TRow, string> keyOf)
        where TRow : IRow =>
    [
        .. rows.Where(row => row.Final).DistinctBy(keyOf).OrderBy(keyOf, StringComparer.Ordinal)
            .Select(row => $"{row}".Replace($"Revision = {row.Revision}, ", "", StringComparison.Ordinal)),
    ];

    private static List<string> Alerts(Driver driver) =>
    [
        .. driver.Alerts.Where(alert => alert.Rule != AlertRule.StaleFeed)
            .Select(alert =>
                $"{alert.WindowEnd:s} {alert.Domain} {alert.Rule} {alert.State} {alert.Time:s} {alert.Message}")
            .Order(StringComparer.Ordinal),
    ];

    /// <summary>A dead letter may be written twice.</summary>
    private static List<string> Refused(Driver driver) =>
        [.. driver.Letters.Where(IsRefusal).Select(letter => $"{letter.Partition}/{letter.Offset}").Distinct()
            .Order(StringComparer.Ordinal)];

    private static void AssertFinalAndSummed(Driver driver)
    {
        var windowStart = driver.Band.End - driver.Survey.Window;
        AssertOnlyRestated(driver, driver.Rows.GroupBy(Key), row => row.Time < windowStart);
        AssertOnlyRestated(driver, driver.Periods.GroupBy(Key), row => row.End <= windowStart);
        var standing = new RowSet([.. driver.Rows, .. driver.Periods]).Rows
            .Where(row => row is { Final: true, Retracted: false }).ToList();
        var slots = standing.OfType<SlotMessage>().ToLookup(row => row.Domain);
        Assert.NotEmpty(slots);
        foreach (var period in standing.OfType<PeriodMessage>())
        {
            var own = slots[period.Domain].Where(row => row.Time >= period.Start && row.Time < period.End).ToList();
            Assert.True(
                own.Count == period.Slots && Math.Abs(own.Sum(row => row.Mean) - period.Mean) < 1e-9, $"{period}");
        }
    }

    /// <summary>Each row becomes final as it leaves the window, and only a restatement follows a final one.</summary>
    private static void AssertOnlyRestated<TRow>(
        Driver driver, IEnumerable<IGrouping<string, TRow>> keys, Func<TRow, bool> hasLeft)
        where TRow : IRow
    {
        foreach (var revisions in keys)
        {
            var last = revisions.Last();
            foreach (var (row, next) in revisions.Zip(revisions.Skip(1)))
            {
                Assert.True(row.Revision < next.Revision, $"{next} follows a revision that is no lower.");
                Assert.True(!row.Final || driver.Restated.Contains(next), $"{next} follows a final row.");
            }

            Assert.True(last.Final || !hasLeft(last), $"{last} never became final.");
        }
    }

    private sealed class Mishaps(int seed)
    {
        private readonly Random _random = new(seed);

        /// <summary>Whether edits come while the process is dead, and every snapshot can be lost.</summary>
        public bool IsHarsh { get; init; }

        /// <summary>
        /// Lets Ingest read what is in the feed in random batches, with commits, pauses and kills between.
        /// </summary>
        public void Deliver(Driver driver)
        {
            for (var batches = _random.Next(4); batches > 0; batches--)
            {
                driver.Deliver(_random.Next(Driver.Partitions), _random.Next(1, 30));
                switch (_random.Next(40))
                {
                    case < 8:
                        driver.Commit();
                        break;
                    case < 12:
                        driver.Pass(TimeSpan.FromSeconds(11));
                        break;
                    case 12:
                        Kill(driver);
                        driver.RestartEstimator(driver.Survey);
                        break;
                }
            }
        }

        /// <summary>Kills the process at some point of a restatement, or returns false.</summary>
        public bool Interrupt(Driver driver)
        {
            switch (_random.Next(6))
            {
                case 0:
                    break;
                case 1:
                    driver.SendRestatedRows();
                    break;
                case 2:
                    driver.EndRestating(savesSnapshot: false);
                    break;
                default:
                    return false;
            }

            Kill(driver);
            driver.RestartEstimator(driver.Survey);
            return true;
        }

        public void Kill(Driver driver)
        {
            driver.Topics.LoseUnacknowledged(_random);
            var snapshots = driver.Topics.Snapshots;
            switch (IsHarsh && snapshots.Count > 0 ? _random.Next(6) : -1)
            {
                case 0:
                    snapshots.RemoveAt(snapshots.Count - 1);
                    break;
                case 1:
                    snapshots[^1].Value[0] ^= 0x55;
                    break;
                case 2:
                    snapshots.Clear();
                    break;
            }
        }
    }
}
