using static StreamSurvey.Pipeline.Tests.Town;

namespace StreamSurvey.Pipeline.Tests;

public sealed class BlackoutTests
{
    private const int From = (3 * Day) + 30;
    private const int To = From + 8;

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    [InlineData(5)]
    [InlineData(7)]
    public void ACut_LowersTheLowerEdgeByTheFilledLoad_AndChangesNothingElse(int tenths)
    {
        var town = Cut(tenths);
        var driver = town.Play(0, To + 6);
        var (band, plain) = (driver.Band, town.PlainBand(To + 6));
        var first = To + 6 - band.Mean.Length;
        var heard = town.Sent.ToLookup(TestHouseholds.SlotOf, each => each.Value / 200);
        double[] atStake = [.. plain.Mean.Select((mean, index) => mean - heard[first + index].Sum())];

        Assert.Equal(Content(Estimate(town.Survey, town.Sent, band.End)), Content(band));
        Assert.Equal(plain.Mean.Cast<double?>(), band.Mean);
        Assert.Equal(plain.Upper.Cast<double?>(), band.Upper);
        Assert.All(atStake.Index(), slot =>
            Assert.Equal(plain.Lower[slot.Index] - slot.Item, band.Lower[slot.Index]!.Value, 1e-12));
        Assert.All(driver.Standing().TakeLast(plain.Mean.Count).Index(), row =>
            Assert.Equal(plain.PointwiseLower[row.Index] - atStake[row.Index], row.Item.Lower, 1e-12));
        Assert.Equal(plain.Total!.Lower - (2000 * atStake.Sum()), band.Total!.Lower, 1e-7);
        Assert.Equal(plain.Total.Upper, band.Total.Upper);
        Assert.Contains(band.Warnings, warning => warning.Code == "blackout" && warning.Message.Contains("8 slots"));
        var day = driver.Periods.Last(row => row.Domain == "all");
        Assert.InRange((day.Mean - day.Lower - atStake.Sum()) / day.StandardError, 1.9, 3);
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(5, 0)]
    [InlineData(7, 0)]
    [InlineData(3, 7)]
    [InlineData(5, 12)]
    public void TheAlert_FiresWithinMaxGapAndOneSlot_WithTheLoadAtStake_AndResolves(int tenths, int dailyOf20)
    {
        var town = Cut(tenths, dailyOf20);

        var driver = town.Play(0, From + 5);

        var alert = Assert.Single(driver.Alerts, alert => alert.Rule == AlertRule.Blackout);
        Assert.Equal(("all", true, TimeOf(From)), (alert.Domain, alert.IsFiring, alert.Time));
        var lostMw = tenths / 10.0 * town.FullMean(From + 3) * 2000 * 2 / 1000;
        Assert.Equal(1, alert.Figures["atStakeMw"] / lostMw, tolerance: 0.35);
        Assert.Contains("since 2013-01-17 15:00:00Z", alert.Message);

        town.Play(From + 5, To + 1, driver);

        Assert.Equal(["firing", "resolved"], driver.States(AlertRule.Blackout));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(From)]
    public void ACutOfMostMeters_ThatComesInOneBatch_MovesTheWindowAndFires(int batchFrom)
    {
        var town = Cut(7);
        var driver = town.Play(0, batchFrom);

        driver.Send(Enumerable.Range(batchFrom, To - batchFrom).SelectMany(town.ArrivingWith));

        Assert.Equal(TimeOf(To), driver.Band.End);
        Assert.Equal(["firing"], driver.States(AlertRule.Blackout));
    }

    [Fact]
    public void MetersThatFallSilentOneSlotSoonerOrLater_AreInTheBlackoutToo()
    {
        var town = new Town(days: 4)
        {
            IsSilent = (meter, slot) => meter % 4 == 0 && slot >= From + (meter < 24 ? -1 : meter < 48 ? 1 : 0),
        };

        var alert = town.Play(0, To).Alerts.Single(alert => alert.Rule == AlertRule.Blackout);

        Assert.Equal(50, alert.Figures["meters"]);
    }

    [Fact]
    public void UploadsThatStopWhereACutBegan_PutAllOfTheirMetersLoadAtStake()
    {
        const int start = (4 * Day) - 6;
        var town = new Town(days: 5)
        {
            DailyOf20 = 10,
            IsSilent = (meter, slot) => meter / 20 % 2 == 0 && slot is >= start and < 4 * Day,
        };

        var band = town.Play(0, (4 * Day) + 14).Band;

        Assert.Equal(Estimate(town.Survey, town.Sent, band.End).Lower[^15]!.Value, band.Lower[^15]!.Value, 0.005);
    }

    [Fact]
    public void ReadingsThatComeAfterAll_ResolveTheAlert_AndNarrowTheBand()
    {
        var town = Cut(3);
        var driver = town.Play(0, To);

        driver.Send(town.Loads.Except(town.Sent));

        Assert.Equal(["firing", "resolved"], driver.States(AlertRule.Blackout));
        Assert.Equal(Content(Estimate(town.Survey, town.Loads, TimeOf(To))), Content(driver.Band));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(7)]
    public void ARegionThatGoesDark_IsNamed_AndWidensOnlyTheBandsThatHoldIt(int dailyOf20)
    {
        var town = new Town(days: 4)
        {
            DailyOf20 = dailyOf20,
            IsSilent = (meter, slot) => meter < 50 && slot is >= From and < To,
        };

        var driver = town.Play(0, To);

        var silent =
            Assert.Single(driver.View.Alerts, alert => alert is { Rule: AlertRule.SilentDomain, IsFiring: true });
        Assert.Equal(("region=0", TimeOf(From)), (silent.Domain, silent.Time));
        var blackout = driver.Alerts.Single(each => each.Rule == "blackout");
        Assert.Contains(", 100% of region=0.", blackout.Message);
        Assert.Equal((blackout.WindowEnd, TimeOf(From)), (silent.WindowEnd, silent.Since));
        Assert.Equal(blackout.Figures["atStakeMw"], silent.Figures["atStakeMw"], 9);
        Assert.Equal(("critical", "warning"), (blackout.Severity, silent.Severity));
        Assert.Equal(
            ["all"],
            driver.View.Domains.Where(domain => domain.Band.Warnings.Any(warning => warning.Code == "blackout"))
                .Select(domain => domain.Band.Domain));
        Assert.InRange(
            town.Sent.Where(each => TestHouseholds.SlotOf(each) == To - 1).Sum(each => each.Value) / 200,
            driver.Band.Lower[^1]!.Value,
            driver.Band.Upper[^1]!.Value);

        town.Play(To, To + 2, driver);

        Assert.DoesNotContain(driver.View.Alerts, alert => alert is { Rule: AlertRule.SilentDomain, IsFiring: true });
        Assert.Equal(
            [(TimeOf(To + 1), TimeOf(From)), (TimeOf(To + 1), TimeOf(From))],
            driver.Alerts.Where(alert => alert is { IsFiring: false, Rule: "blackout" or "silentDomain" })
                .Select(alert => (alert.WindowEnd!.Value, alert.Since!.Value)));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(7)]
    public void LowResponse_ResolvesWithTheBlackout_AndDoesNotFireAgainForItsSlots(int dailyOf20)
    {
        var driver = Cut(4, dailyOf20).Play(0, To + 8);

        Assert.Equal(
            [(true, TimeOf(From + 5)), (false, TimeOf(To + 1))],
            driver.Alerts.Where(alert => alert.Rule == AlertRule.LowResponse && alert.WindowEnd > TimeOf(From))
                .Select(alert => (alert.IsFiring, alert.WindowEnd!.Value)));
    }

    [Theory]
    [InlineData(0.02, 1, 0)]
    [InlineData(0.05, 1, 0)]
    [InlineData(0.2, 1, 0)]
    [InlineData(0.05, Day, 0)]
    [InlineData(0.2, Day, 0)]
    [InlineData(0.2, Day, 17)]
    public void ReadingsLostAtRandom_AreNoBlackout_AndLeaveTheBandAsItIs(double rate, int span, int shift)
    {
        for (var seed = 0; seed < 3; seed++)
        {
            var random = new Random(seed);
            bool[] lost = [.. Enumerable.Range(0, 200 * 6 * Day).Select(_ => random.NextDouble() < rate)];
            var town = new Town(days: 4, seed: seed)
            {
                IsSilent = (meter, slot) => lost[((slot + shift) / span * 200) + meter],
            };

            var driver = town.Play(0, 4 * Day);

            Assert.DoesNotContain(driver.Alerts, alert => alert.Rule is AlertRule.Blackout or AlertRule.SilentDomain);
            Assert.Equal(town.PlainBand(4 * Day).Lower.Cast<double?>(), driver.Band.Lower);
        }
    }

    [Fact]
    public void ACut_ShowsAmongReadingsLostAtRandom()
    {
        var random = new Random(1);
        bool[] lost = [.. Enumerable.Range(0, 200 * 4 * Day).Select(_ => random.NextDouble() < 0.15)];
        var town = new Town(days: 4)
        {
            IsSilent = (meter, slot) => lost[(slot * 200) + meter] || (meter % 5 == 0 && slot is >= From and < To),
        };

        Assert.Equal(["firing", "resolved"], town.Play(0, To + 3).States(AlertRule.Blackout));
    }

    [Theory]
    [InlineData(null, 3 * Day, 8, true)]
    [InlineData(null, 3 * Day, Day, false)]
    [InlineData(null, 3 * Day, 2 * Day, false)]
    [InlineData(null, (3 * Day) + 10, Day, false)]
    [InlineData(null, (3 * Day) + 10, 2 * Day, true)]
    [InlineData("America/New_York", (3 * Day) + 10, 2 * Day, false)]
    public void WholeDays_AreLostUploads(string? zone, int from, int length, bool isBlackout)
    {
        var town = new Town(days: 6)
        {
            IsSilent = (meter, slot) => meter % 4 == 0 && slot >= from && slot < from + length,
        };

        var band = Estimate(town.Survey with { TimeZone = zone, Window = TimeSpan.FromDays(4) }, town.Sent);

        Assert.Equal(isBlackout, band.Warnings.Any(warning => warning.Code == "blackout"));
    }

    [Fact]
    public void BlocksThatAreShedInTurn_AreEachABlackout()
    {
        var town = new Town(days: 5) { IsSilent = (meter, slot) => slot >= Day + 3 && (slot - 3) / 8 % 4 == meter % 4 };

        var band = Estimate(town.Survey, town.Sent);

        Assert.StartsWith("In 96 slots", band.Warnings.Single(warning => warning.Code == "blackout").Message);
    }

    [Fact]
    public void MetersThatExport_RaiseTheUpperEdge()
    {
        var town = new Town(days: 4) { Habit = (_, _) => -1, IsSilent = Cut(3).IsSilent };
        var plain = town.PlainBand(To);

        var band = Estimate(town.Survey, town.Sent, TimeOf(To));

        Assert.Equal(plain.Lower.Cast<double?>(), band.Lower);
        Assert.InRange(band.Upper[^1]!.Value - plain.Upper[^1], -0.2 * plain.Mean[^1], -0.4 * plain.Mean[^1]);
    }

    [Fact]
    public void TheCensusOfACut_IsLeftOut_SoThatItPullsNoLaterMeanDown()
    {
        var town = new Town(days: 7) { IsSilent = Cut(5).IsSilent };
        var survey = town.Survey with { Census = new() { Delay = TimeSpan.FromDays(1) } };
        IEnumerable<Reference> Census(Func<int, double> factor) =>
            from slot in Enumerable.Range(0, 7 * Day)
            let mean = town.FullMean(slot) * factor(slot)
            where !double.IsNaN(mean)
            select new Reference("all", ReferenceKind.Census, survey.Grid.SlotOf(TimeOf(slot)), mean);

        var band = Estimate(survey, town.Sent, references: Census(slot => slot is >= From and < To ? 0.5 : 1));

        var without =
            Estimate(survey, town.Sent, references: Census(slot => slot is >= From and < To ? double.NaN : 1));
        Assert.Equal(2 * Day, band.CensusSlots);
        Assert.Equal(without.Mean, band.Mean);
    }

    [Fact]
    public void AUsersRuleOfTheSameName_KeepsIt()
    {
        var plain = Cut(3);
        var town = new Town(days: 4)
        {
            IsSilent = plain.IsSilent,
            Survey = plain.Survey with { Alerts = [new() { Name = "blackout", Domain = "all", Below = 0.001 }] },
        };

        var driver = town.Play(0, To);

        Assert.Empty(driver.States("blackout"));
        Assert.Equal(["firing"], driver.States("blackoutBuiltIn"));
    }

    private static Town Cut(int tenths, int dailyOf20 = 0) => new(days: 4)
    {
        DailyOf20 = dailyOf20,
        IsSilent = (meter, slot) => ((meter / 20) + (meter % 20)) % 10 < tenths && slot is >= From and < To,
    };
}
