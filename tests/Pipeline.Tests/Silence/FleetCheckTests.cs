using System.Text;
using StreamSurvey.Cli;
using StreamSurvey.Kafka;
using StreamSurvey.Readings;
using static StreamSurvey.Pipeline.Tests.Town;

namespace StreamSurvey.Pipeline.Tests;

/// <summary>What <c>check</c> says of a fleet.</summary>
public sealed class FleetCheckTests
{
    [Theory]
    [InlineData(0, 2, Severity.Ok, "100% are prompt and 0% upload daily.", "")]
    [InlineData(12, 2, Severity.Ok, "40% are prompt and 60% upload daily. A slot is provisional for about 29", "")]
    [InlineData(18, 2, Severity.Warning, "10% are prompt and 90% upload daily.", "Too few are prompt")]
    [InlineData(12, 1, Severity.Warning, "40% are prompt", "Widen the window")]
    internal void TheFeedsNewestDays_ShowTheFleet(
        int dailyOf20, int windowDays, Severity severity, string text, string remedy)
    {
        var finding = Check(new(days: 4, windowDays: windowDays) { DailyOf20 = dailyOf20 }, Day + 20, saved: []);

        Assert.Equal(severity, finding.Severity);
        Assert.Contains(text, finding.Text);
        Assert.Contains(remedy, finding.Remedy);
    }

    [Fact]
    public void AFewHoursOfTheFeed_ShowTheFleet_OnlyWithWhatTheRunningSurveyHasLearned()
    {
        var town = new Town(days: 4) { DailyOf20 = 12 };
        var driver = town.Play(0, 4 * Day);
        driver.Stop();
        driver.Restart();

        Assert.Contains("cannot show whether some meters upload daily", Check(town, (4 * Day) - 4, saved: []).Text);
        Assert.Contains("60% upload daily", Check(town, (4 * Day) - 4, driver.Plan.Snapshot!.Waypoint.Silence).Text);
    }

    private static CheckFinding Check(Town town, int from, byte[] saved)
    {
        var format = new WireFormat(null, TimeProvider.System);
        var tally = new FeedTally(town.Survey, "readings", format, TimeOf(5 * Day), new(town.Survey, saved));
        var readings = Enumerable.Range(from, (4 * Day) - from).SelectMany(town.ArrivingWith);
        foreach (var (offset, reading) in readings.OrderBy(reading => reading.Meter % 3).Index())
        {
            tally.Take(Encoding.UTF8.GetBytes(ToJson(reading)), new(0, reading.Meter % 3, offset), key: []);
        }

        return tally.Findings()[1];
    }
}
