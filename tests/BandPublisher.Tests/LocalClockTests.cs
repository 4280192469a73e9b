using static StreamSurvey.Testing.TestLoads;

namespace StreamSurvey.BandPublisher.Tests;

public sealed class LocalClockTests
{
    private const int Meters = 20;

    /// <summary>The load is the same on every local day, so nothing has changed.</summary>
    [Theory]
    [InlineData("Europe/London", 3, 31, 7)]
    [InlineData("Europe/London", 10, 27, 7)]
    [InlineData("Europe/London", 10, 27, 1)]
    [InlineData("America/New_York", 3, 10, 1)]
    [InlineData("Australia/Lord_Howe", 10, 6, 7)]
    public void LagsOfWholeDays_AndLastWeeksCurve_FollowTheLocalClock(string zone, int month, int day, int lagDays)
    {
        var rule = new AlertRule { Name = "change", Change = TimeSpan.FromDays(lagDays), Tolerance = 0.01 };
        var survey = Equal(Meters) with { Alerts = [rule] };
        var local = new Driver(survey with { TimeZone = zone });
        var universal = new Driver(survey);
        var change = SlotOf(month, day);
        for (var slot = change - (9 * Day); slot < change + (9 * Day); slot++)
        {
            local.Append(Readings(zone, slot));
            universal.Append(Readings(zone, slot));
            if (slot % 100 == 0)
            {
                local.Commit();
                local.Restart();
            }

            if (slot >= change - Day)
            {
                Assert.Equal(local.Band.Mean, local.View.Domains[0].LastWeek);
            }
        }

        Assert.Empty(local.States("change"));
        Assert.NotEmpty(universal.States("change"));
    }

    [Fact]
    public void LateReading_RevisesTheChangeAtTheSameLocalTime()
    {
        const string zone = "Europe/London";
        var rule = new AlertRule { Name = "change", Change = TimeSpan.FromDays(1) };
        var driver = new Driver(Equal(Meters, 2 * Day) with { Alerts = [rule], TimeZone = zone });
        var noon = SlotOf(3, 31) + 22;
        for (var slot = noon - (2 * Day); slot <= noon; slot++)
        {
            driver.Append(Readings(zone, slot));
        }

        driver.Append(Readings(zone, noon - 46).Select(reading => reading with { Value = 9, Revision = 1 }));

        Assert.Equal(9, Assert.Single(driver.Alerts).Figures["earlierMean"], 1e-9);
    }

    /// <summary>Level by night, when clocks change, and rising through the day.</summary>
    private static IEnumerable<Reading> Readings(string zone, int slot)
    {
        var hour = TimeZoneInfo.ConvertTimeBySystemTimeZoneId(TimeOf(slot), zone).TimeOfDay.TotalHours;
        return Enumerable.Range(0, Meters).Select(meter => At(meter, slot, (10 + meter) * Math.Max(4, hour) / 100));
    }
}
