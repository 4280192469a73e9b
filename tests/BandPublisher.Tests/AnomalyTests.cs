using System.Text.Json;
using StreamSurvey.Cli;
using static StreamSurvey.Testing.TestLoads;

namespace StreamSurvey.BandPublisher.Tests;

public sealed class AnomalyTests
{
    private const int Meters = 20;
    private const int Onset = (22 * Day) + 10;
    private const string Firing = AlertMessage.Firing;
    private const string Resolved = AlertMessage.Resolved;

    private static readonly AlertRule Odd = new() { Name = "odd", Anomaly = 4.5 };

    [Fact]
    public void ThreeHourDrop_FiresAndResolvesOnce_WithThePopulationsMegawatts()
    {
        var driver = Played(Watching(Odd), WithDrops(Meters, Onset + (8 * Day), Onset));

        Assert.Equal([(Firing, TimeOf(Onset)), (Resolved, TimeOf(Onset + 6))], Changes(driver));
        var figures = driver.Alerts[0].Figures;
        var actual = Enumerable.Range(0, Meters).Sum(meter => Regular(meter, Onset, 0.5).Value) / 0.1 * 2 / 1000;
        Assert.Equal(actual, figures["actualMw"], 12);
        Assert.InRange(figures["expectedMw"] / actual, 1.9, 2.1);
        Assert.Equal(figures["actualMw"] - figures["expectedMw"], figures["differenceMw"]);
        Assert.Matches(
            @"^The load is 0\.1\d\d MW, which is 0\.1\d\d MW \((49|50|51)%\) below the expected 0\.3\d\d MW\.$",
            driver.Alerts[0].Message);
    }

    [Fact]
    public void BandsAndSlots_SayWhatIsExpected_AndUntilWhenTheRuleLearns_OnlyWhereItWatches()
    {
        var survey = Watching(Odd with { Domain = DomainDefinition.All }) with
        {
            Domains = [new("a=b", [0, 1, 2, 3, 4, 5, 6])],
        };

        var driver = Played(survey, WithDrops(Meters, 21 * Day));

        var bands = driver.Bands.ToLookup(band => band.Domain);
        Assert.All(bands["all"], band =>
            Assert.Equal(band.End <= TimeOf(20 * Day) ? TimeOf(20 * Day) : null, band.LearningUntil));
        Assert.All(driver.Band.Expected!.Zip(driver.Band.Mean), pair =>
            Assert.InRange(pair.First!.Value / pair.Second!.Value, 0.93, 1.07));
        Assert.Equal(driver.Band.Expected![^1], driver.Rows.Last(row => row.Domain == "all").Expected);
        Assert.DoesNotMatch(
            "expected|learning",
            JsonSerializer.Serialize(bands["a=b"].Last(), MessageJson.Default.BandMessage)
            + JsonSerializer.Serialize(driver.Rows[^1], MessageJson.Default.SlotMessage));
    }

    [Theory]
    [InlineData(4, true)]
    [InlineData(6, true)]
    [InlineData(7, false)]
    public void For_WaitsUntilTheConditionHasLasted(int slots, bool fires)
    {
        var span = TimeSpan.FromMinutes(30 * slots);
        var low = new AlertRule { Name = "low", Below = 0.5, For = span };
        var levels = Enumerable.Range(0, 20).Select(slot => slot is 2 or (>= 5 and < 11) ? 0.1 : 1);

        var anomaly = Played(Watching(Odd with { For = span }), WithDrops(Meters, Onset + Day, Onset));
        var limit = Played(
            Watching(low),
            levels.Select((level, slot) => Enumerable.Range(0, Meters).Select(k => At(k, slot, level)).ToArray()));

        Assert.Equal(
            fires ? [(Firing, TimeOf(Onset + slots - 1)), (Resolved, TimeOf(Onset + 6))] : [], Changes(anomaly));
        Assert.Equal(fires ? [(Firing, TimeOf(4 + slots)), (Resolved, TimeOf(11))] : [], Changes(limit));
    }

    [Theory]
    [InlineData(null, 5, 0)]
    [InlineData(2013, 5, 0)]
    [InlineData(2014, 5, 2)]
    [InlineData(null, 4, 2)]
    public void QuietDate_IsALocalOne(int? year, int day, int alerts)
    {
        // 20:00 UTC on 4 February is the 5th in Tokyo.
        var onset = SlotOf(2, 4) + 40;
        var survey = Watching(Odd) with { TimeZone = "Asia/Tokyo", QuietDates = [new(year, 2, day)] };

        Assert.Equal(alerts, Played(survey, WithDrops(Meters, onset + 12, onset)).Alerts.Count);
    }

    [Fact]
    public void DropThatOnlyLateReadingsShow_IsDatedToItsOwnSlot()
    {
        var driver = Played(Watching(Odd), WithDrops(Meters, Onset));
        var late = Enumerable.Range(Meters / 2, Meters / 2).Select(meter => Regular(meter, Onset, 0.2));

        driver.Append(Enumerable.Range(0, Meters / 2).Select(meter => Regular(meter, Onset)));
        driver.Append([.. late, .. Enumerable.Range(0, Meters).Select(meter => Regular(meter, Onset + 1, 0.6))]);

        Assert.Equal([(Firing, TimeOf(Onset))], Changes(driver));
    }

    [Fact]
    public void StreamWithRestarts_GivesTheBacktestsAlertsSlotsAndPeriods()
    {
        const int slots = 66 * Day;
        int[] onsets = [Onset, 40 * Day, (60 * Day) + 7, (64 * Day) + 30];
        var survey = Watching(Odd, Odd with { Name = "lasting", Anomaly = 6, For = TimeSpan.FromHours(2) }) with
        {
            // The load stays on UTC when this clock changes, on day 55, which raises more alerts to compare.
            TimeZone = "America/New_York",
            Periods = [new() { Name = "1d", Length = TimeSpan.FromDays(1) }],
        };
        var driver = new Driver(survey);
        var random = new Random(5);
        foreach (var (slot, readings) in WithDrops(Meters, slots, onsets).Index())
        {
            driver.Append(readings);
            if (random.Next(10) == 0)
            {
                driver.Commit();
            }

            if (random.Next(500) == 0 || onsets.Contains(slot - 2) || onsets.Contains(slot + 1))
            {
                driver.Restart();
            }
        }

        List<SlotMessage> rows = [];
        List<PeriodMessage> periods = [];
        var record = new BacktestRecord(survey, rows.Add, periods.Add);
        new Replay(survey, record).Run(WithDrops(Meters, slots, onsets).Select(Memory), advance: _ => { });
        record.Finish();

        Assert.True(driver.Plan.From.Value > 3 * Day);
        Assert.All(onsets, onset => Assert.Contains(record.Alerts, alert => alert.Time == TimeOf(onset)));
        Assert.Equal(record.Alerts.Select(Text), driver.Alerts.Select(Text));
        Assert.Equal(
            rows.Select(row => row with { Revision = 0 }),
            driver.Rows.GroupBy(row => row.Time, (_, sent) => sent.Last() with { Revision = 0 }));
        Assert.Equal(
            periods.Select(row => row with { Revision = 0 }),
            driver.Periods.GroupBy(row => row.Start, (_, sent) => sent.Last() with { Revision = 0 }));

        static ReadOnlyMemory<Reading> Memory(Reading[] readings) => readings;

        static string Text(AlertMessage alert) =>
            JsonSerializer.Serialize(alert with { Revision = 0 }, MessageJson.Default.AlertMessage);
    }

    [Fact]
    public void RuleAddedLater_LearnsFromTheLogAtOnce()
    {
        var slots = WithDrops(Meters, Onset + 1, Onset).ToList();
        var driver = Played(Watching(), slots[..Onset]);
        driver.Commit();
        driver.Append(slots[Onset - 1].Select(reading => reading with { Value = reading.Value + 0.001, Revision = 1 }));

        driver.RestartEstimator(Watching(Odd));
        driver.Append(slots[Onset]);

        Assert.Equal([(Firing, TimeOf(Onset))], Changes(driver));
    }

    private static Survey Watching(params AlertRule[] rules) => Equal(Meters) with { Alerts = rules };

    private static IEnumerable<(string, DateTime)> Changes(Driver driver) =>
        driver.Alerts.Where(alert => !AlertRule.BuiltIn.Contains(alert.Rule))
            .Select(alert => (alert.State, alert.Time));

    private static Driver Played(Survey survey, IEnumerable<Reading[]> slots)
    {
        var driver = new Driver(survey);
        foreach (var readings in slots)
        {
            driver.Append(readings);
        }

        return driver;
    }
}
