using System.Text.Json;

namespace StreamSurvey.Dashboard.Tests;

/// <summary>The history's rows for slots and periods with no estimate.</summary>
public sealed class GapTests
{
    private const string Slots = "/api/surveys/town/slots?gaps=keep";
    private const string Periods = "/api/surveys/town/periods";

    private static readonly SurveyView Town = Views.Small() with { TimeZone = "Europe/London" };

    [Fact]
    public async Task Slots_AreOneForEachTimeAndDomain_WithTheStoredOnesUnchanged()
    {
        await using var site = await TestSite.StartAsync(Town);
        var random = new Random(1);
        string[] domains = ["all", "tariff=ToU"];
        var every = Enumerable.Range(0, 2000).SelectMany(_ => domains, (slot, name) => Views.Row(slot, name)).ToList();
        site.History.Slots.AddRange(every[20..^20].Where(_ => random.Next(3) > 0));

        var rows = await GetAsync(site, $"{Slots}&domain=*&from=2013-01-13T23:45&to={every[^1].Time:s}.9Z");

        Assert.Equal(
            every.Select(row => (row.Time, row.Domain)),
            rows.Select(row => (row.GetProperty("time").GetDateTime(), row.GetProperty("domain").GetString()!)));
        Assert.Equal(
            site.History.Slots,
            rows.Where(HasEstimate).Select(row => row.Deserialize<SlotMessage>(JsonSerializerOptions.Web)));
    }

    [Theory]
    [InlineData("", "x..x")]
    [InlineData("&from=2013-01-14", "..x..x")]
    [InlineData("&to=2013-01-14T04:00", "x..x..")]
    [InlineData("&from=2013-01-15", "")]
    [InlineData("&to=2013-01-13", "")]
    [InlineData("&from=2013-01-15&to=2013-01-15T01:00", "..")]
    public async Task ASpanThatLacksABound_StopsAtTheStoredRows(string bounds, string expected)
    {
        await using var site = await TestSite.StartAsync(Town);
        site.History.Slots.AddRange([Views.Row(2), Views.Row(5)]);

        Assert.Equal(expected, Pattern(await GetAsync(site, Slots + bounds)));
    }

    [Fact]
    public async Task RowsOfAnEarlierInterval_LeaveNoGapWhereTheyReach()
    {
        await using var site = await TestSite.StartAsync(Town);
        var quarter = Views.Row(3) with { IntervalSeconds = 900 };
        site.History.Slots.AddRange(
            Views.Row(0) with { IntervalSeconds = 3600 }, quarter, quarter with { Time = quarter.Time.AddMinutes(15) });

        Assert.Equal("x.xx.", Pattern(await GetAsync(site, Slots + "&to=2013-01-14T02:30")));
    }

    [Theory]
    [InlineData("2013-03-31", "2013-04-01", 23)]
    [InlineData("2013-10-27", "2013-10-28", 25)]
    public async Task ADayOnWhichTheClockChanges_HasItsOwnNumberOfHours(string day, string next, int hours)
    {
        await using var site = await TestSite.StartAsync(Town);

        var periods = (await GetAsync(site, $"{Periods}?gaps=keep&from={day}&to={next}")).ToLookup(
            row => row.GetProperty("period").GetString()!,
            row => (row.GetProperty("end").GetDateTime() - row.GetProperty("start").GetDateTime()).TotalHours);

        Assert.Equal(Enumerable.Repeat(1.0, hours), periods["1h"]);
        Assert.Equal([hours], periods["1d"]);
        Assert.Equal([8], periods["night"]);
        Assert.Equal(2 * hours, (await GetAsync(site, $"{Slots}&from={day}&to={next}")).Length);
    }

    [Fact]
    public async Task AMissingPeriod_HasItsTimesAndNoFigure_InJsonAndCsv()
    {
        await using var site = await TestSite.StartAsync(Town);
        site.History.Periods.Add(Hour(1));
        const string path = Periods + "?gaps=keep&period=1h&from=2013-01-13T23:30&to=2013-01-14T02:30";

        var rows = await GetAsync(site, path);
        var lines = (await site.GetAsync(path + "&format=csv")).Body.Split('\n');

        Assert.Equal(".x.", Pattern(rows));
        Assert.Equal(
            rows[1].EnumerateObject().Select(field => field.Name).Order(),
            rows[0].EnumerateObject().Select(field => field.Name).Order());
        Assert.Equal("1,town,all,1h,2013-01-14T00:00:00Z,2013-01-14T01:00:00Z,,false,0,,,,,,false,,,,,", lines[1]);
        Assert.EndsWith(",false,4000,0.6,2,1.6,2.4", lines[2]);
    }

    [Fact]
    public async Task ASurveyWithNoPeriods_SaysSo_UnlessSomeAreStored()
    {
        await using var site = await TestSite.StartAsync(Town);
        Assert.Empty(await GetAsync(site, Periods));
        site.History.Survey = site.History.Survey with { Periods = [] };

        var (status, body) = await site.GetAsync(Periods + "?format=csv");
        site.History.Periods.Add(Hour(1));

        Assert.Equal(404, status);
        Assert.Contains("has no periods. Add", JsonElement.Parse(body).GetProperty("detail").GetString());
        Assert.Single(await GetAsync(site, Periods));
    }

    private static PeriodMessage Hour(int hour) => new()
    {
        Survey = "town",
        Domain = "all",
        Period = "1h",
        Start = Views.Monday.AddHours(hour),
        End = Views.Monday.AddHours(hour + 1),
        Revision = 7,
        Complete = true,
        Slots = 2,
        Mean = 0.5,
        StandardError = 0.05,
        Confidence = 0.95,
        Lower = 0.4,
        Upper = 0.6,
        PopulationSize = 4000,
        ResponseRate = 0.6,
        Mwh = 2,
        LowerMwh = 1.6,
        UpperMwh = 2.4,
    };

    private static bool HasEstimate(JsonElement row) => row.GetProperty("mean").ValueKind != JsonValueKind.Null;

    private static string Pattern(JsonElement[] rows) =>
        string.Concat(rows.Select(row => HasEstimate(row) ? 'x' : '.'));

    private static async Task<JsonElement[]> GetAsync(TestSite site, string path) =>
        [.. JsonElement.Parse((await site.GetAsync(path)).Body).EnumerateArray()];
}
