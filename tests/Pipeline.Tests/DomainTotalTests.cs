using System.Runtime.InteropServices;
using StreamSurvey.Statistics;
using static StreamSurvey.Testing.TestWaves;

namespace StreamSurvey.Pipeline.Tests;

/// <summary>A whole domain's MW and MWh in the rows, and a period's response rate.</summary>
public sealed class DomainTotalTests
{
    private const int Day = 48;
    private const string Third = "third=a";

    private static readonly PeriodDefinition Daily = new() { Name = "1d", Length = TimeSpan.FromDays(1) };
    private static readonly PeriodDefinition Hourly = new() { Name = "1h", Length = TimeSpan.FromHours(1) };

    [Fact]
    public void OverAKnownNumberOfMeters_TheFiguresAreTheMeansTimesThatWavesNumber()
    {
        var survey = Waved(8, WaveOf(0, 0, 30), WaveOf(15, 5, 40)) with { Periods = [Daily, Hourly] };
        var driver = new Driver(survey);

        driver.Play(Loads(45, 0, Day + 8));

        foreach (var row in driver.Rows.Where(row => row.Domain == "all"))
        {
            var meters = survey.Waves[row.Wave - 1].PopulationSize;
            Assert.Equal(meters, row.PopulationSize);
            Assert.Equal(row.Mean * meters * 2 / 1000, row.Mw!.Value, 1e-12);
            Assert.Equal(row.Lower * meters * 2 / 1000, row.LowerMw!.Value, 1e-12);
            Assert.Equal(row.Upper * meters * 2 / 1000, row.UpperMw!.Value, 1e-12);
        }

        var first = driver.Periods.First(row => row is { Final: true, Domain: "all" });
        Assert.Equal(first.Lower * survey.PopulationSize / 1000, first.LowerMwh!.Value, 1e-12);
        Assert.Equal(first.Upper * survey.PopulationSize / 1000, first.UpperMwh!.Value, 1e-12);
        Assert.Equal(survey.Waves[1].PopulationSize, FinalDay(driver, "all").PopulationSize);
        AssertPeriodsAddUpTheirSlots(driver);
    }

    /// <summary>A domain's total is the population's, had every meter outside the domain read nothing.</summary>
    [Theory]
    [InlineData(4)]
    [InlineData(Day)]
    public void OverAnEstimatedNumber_TheTotalHasItsOwnInterval(int windowSlots)
    {
        var survey = Waved(windowSlots, WaveOf(0, 0, 30)) with { Periods = [Daily, Hourly], Band = BandKind.Gaussian };
        var (driver, zeroed) = (new Driver(survey), new Driver(survey));
        var readings = Loads(30, 0, Day + windowSlots).ToList();

        driver.Play(readings);
        zeroed.Play(readings.Select(each => each.Meter % 3 == 0 ? each : each with { Value = 0 }));

        var rows = driver.Rows.FindAll(row => row.Domain == Third);
        Assert.Equal(zeroed.Rows.Count(row => row.Domain == "all"), rows.Count);
        foreach (var (row, direct) in rows.Zip(zeroed.Rows.Where(row => row.Domain == "all")))
        {
            Assert.Equal(direct.Mw!.Value, row.Mw!.Value, 1e-12);
            Assert.Equal(direct.LowerMw!.Value, row.LowerMw!.Value, 1e-12);
            Assert.Equal(direct.UpperMw!.Value, row.UpperMw!.Value, 1e-12);
        }

        Assert.Equal(rows[^1] with { Revision = 0 }, driver.View.Domains[1].Newest);
        var (day, directDay) = (FinalDay(driver, Third), FinalDay(zeroed, "all"));
        Assert.Equal(directDay.LowerMwh!.Value, day.LowerMwh!.Value, 1e-12);
        Assert.Equal(directDay.UpperMwh!.Value, day.UpperMwh!.Value, 1e-12);
        Assert.True(day.UpperMwh - day.Mwh > 2 * (day.Upper - day.Mean) * day.PopulationSize / 1000);
        AssertPeriodsAddUpTheirSlots(driver);
    }

    [Fact]
    public void ADayAcrossWaves_HasTheTotalOfABandOfThatDay_ThoughOnlyOneWaveKnowsItsCount()
    {
        var counted = WaveOf(15, 5, 30);
        counted = counted with { Domains = [counted.Domains[0] with { Meters = 140 }] };
        var survey = Waved(6, WaveOf(0, 0, 30), counted, WaveOf(30, 10, 30)) with { Periods = [Daily] };
        var driver = new Driver(survey);

        driver.Play(Loads(40, 0, Day + 6));

        var whole = survey with { Window = TimeSpan.FromDays(1) };
        var total = Estimate(whole, For(whole, Loads(40, 0, Day)), domain: 1).Total!;
        var day = FinalDay(driver, Third);
        Assert.Equal(total.Estimate / 1000, day.Mwh!.Value, 1e-9);
        Assert.Equal(total.Lower / 1000, day.LowerMwh!.Value, 1e-5);
        Assert.Equal(total.Upper / 1000, day.UpperMwh!.Value, 1e-5);
        Assert.Equal(140, driver.Rows.First(row => row is { Domain: Third, Wave: 2 }).PopulationSize);
        AssertPeriodsAddUpTheirSlots(driver);
    }

    [Fact]
    public void ACompleteHour_ShowsThatFewHaveReported_AndIsNotFinal()
    {
        var driver = new Driver(Equal(meters: 20, windowSlots: 4) with { Periods = [Hourly] });
        driver.Play(Loads(20, 0, 1));

        driver.Play(Loads(12, 1, 2));
        var early = driver.Periods[^1];
        driver.Play(Loads(20, 1, 6));

        Assert.Equal((true, 0.8, false), (early.Complete, early.ResponseRate, early.Final));
        Assert.Equal(1, driver.Periods.Single(row => row.Final).ResponseRate);
    }

    [Fact]
    public void EnergyThatIsSpreadOverAGap_LowersAPeriodsResponseRate_AsItDoesItsSlots()
    {
        var survey = Equal(windowSlots: 4) with { Input = new() { Cumulative = true }, Periods = [Daily, Hourly] };
        var driver = new Driver(survey);

        driver.Play(
            from stamp in Enumerable.Range(0, Day + 6)
            from meter in Enumerable.Range(0, 10)
            where (meter, stamp) != (0, 7)
            select At(meter, stamp, 100 + (stamp * (0.5 + meter))));

        Assert.Equal(1 - (0.2 / Day), FinalDay(driver, "all").ResponseRate!.Value, 1e-12);
        AssertPeriodsAddUpTheirSlots(driver);
    }

    [Fact]
    public void AnEditOfTheCountAlone_SendsTheOpenRowsAgain_AndNoFinalOne()
    {
        var survey = Waved(8, WaveOf(0, 0, 30));
        var driver = new Driver(survey);
        driver.Play(Loads(30, 0, 12));
        var before = Latest(driver).FindAll(row => row.Domain == Third);

        driver.Stop();
        driver.Restart(survey with { Domains = [survey.Domains[0] with { Meters = 200 }] });

        var after = Latest(driver).FindAll(row => row.Domain == Third);
        Assert.Equal(before.Select(row => row.Mean), after.Select(row => row.Mean));
        Assert.Equal(before[..4], after[..4]);
        Assert.All(after[4..], row => Assert.Equal(row.Mean * 200 * 2 / 1000, row.Mw!.Value, 1e-12));
    }

    /// <summary>The day's first slots are final under the old sample, and the estimator cannot give them now.</summary>
    [Theory]
    [InlineData(true, true)]
    [InlineData(true, false)]
    [InlineData(false, false)]
    public void AfterAnEdit_ADayAddsUpItsFinalRows_WithAnIntervalNoNarrower(bool rowsHaveTotals, bool hasSnapshot)
    {
        var survey = Waved(8, WaveOf(0, 0, 30)) with { Periods = [Daily] };
        var (edited, calm) = (new Driver(survey), new Driver(survey));
        edited.Play(Loads(30, 0, 30));
        calm.Play(Loads(30, 0, Day + 8));
        var totals = Latest(edited);

        edited.Stop();
        edited.Topics.Snapshots.RemoveAll(_ => !hasSnapshot);
        if (!rowsHaveTotals)
        {
            RemoveTotals(edited);
        }

        double[] probabilities = [.. survey.Sample.Probabilities];
        probabilities[0] *= 1.0001;
        edited.Restart(survey with { Sample = survey.Sample with { Probabilities = probabilities } });
        edited.Play(Loads(30, 30, Day + 8));

        foreach (var domain in survey.DomainNames)
        {
            var (day, usual) = (FinalDay(edited, domain), FinalDay(calm, domain));
            var rows = totals.Where(row => row.Final).Concat(Latest(edited).Where(row => row.Time >= TimeOf(22)));
            var energy = rows.Where(row => row.Domain == domain && row.Time < day.End).Sum(row => row.Mw / 2);
            Assert.Equal(energy!.Value, day.Mwh!.Value, rowsHaveTotals ? 1e-12 : 1e-4);
            Assert.True(day.UpperMwh - day.LowerMwh > 0.9 * (usual.UpperMwh - usual.LowerMwh));
            Assert.Equal(1, day.ResponseRate);
        }

        Assert.Equal(rowsHaveTotals, Latest(edited)[0].Mw is not null);
    }

    [Fact]
    public void RowsThatLackTheirTotals_GetThemIfOpen_AndOtherwiseOnlyFromARestatement()
    {
        var driver = new Driver(Waved(8, WaveOf(0, 0, 30)) with { Periods = [Hourly] });
        driver.Play(Loads(30, 0, 30));
        var (rows, hour) = (Latest(driver), driver.Periods.First(row => row is { Final: true, Domain: Third }));
        driver.Stop();
        driver.Topics.Snapshots.Clear();
        RemoveTotals(driver);
        var stored = driver.Rows.Count;

        driver.Restart();
        Assert.Equal(rows.Select(row => row.Final ? null : row.Mw), Latest(driver).Select(row => row.Mw));
        Assert.Equal(2 * 8, driver.Rows.Count - stored);
        Assert.False(driver.Restate());

        driver.Command(TimeOf(0));
        Assert.True(driver.Restate());
        Assert.Equal(
            rows.Select(row => row with { Revision = 0 }), Latest(driver).Select(row => row with { Revision = 0 }));
        Assert.Equal(hour.LowerMwh, driver.Periods.Last(row => (row.Domain, row.End) == (Third, hour.End)).LowerMwh);
    }

    /// <summary>Leaves the rows as an earlier release stored them.</summary>
    private static void RemoveTotals(Driver driver)
    {
        foreach (ref var row in CollectionsMarshal.AsSpan(driver.Rows))
        {
            row = row with { PopulationSize = null, Mw = null, LowerMw = null, UpperMw = null };
        }

        foreach (ref var row in CollectionsMarshal.AsSpan(driver.Periods))
        {
            row = row with { PopulationSize = null, ResponseRate = null, Mwh = null, LowerMwh = null, UpperMwh = null };
        }
    }

    private static List<SlotMessage> Latest(Driver driver) =>
        [.. driver.Rows.GroupBy(row => (row.Domain, row.Time), (_, sent) => sent.Last()).OrderBy(row => row.Time)];

    private static PeriodMessage FinalDay(Driver driver, string domain) =>
        driver.Periods.Single(row => row.Final && row.Domain == domain && row.Period == Daily.Name);

    private static void AssertPeriodsAddUpTheirSlots(Driver driver)
    {
        var standing = Latest(driver);
        foreach (var period in driver.Periods.GroupBy(row => (row.Domain, row.Start, row.End), (_, all) => all.Last()))
        {
            var slots = standing.FindAll(
                row => row.Domain == period.Domain && row.Time >= period.Start && row.Time < period.End);
            Assert.Equal(slots.Sum(row => row.Mw!.Value / 2), period.Mwh!.Value, 1e-12);
            Assert.Equal(slots.Average(row => row.ResponseRate), period.ResponseRate!.Value, 1e-12);
            Assert.Equal(slots[^1].PopulationSize, period.PopulationSize);
        }
    }
}
