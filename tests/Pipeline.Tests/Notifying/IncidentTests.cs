using StreamSurvey.Results;
using static StreamSurvey.Pipeline.Tests.Alerts;

namespace StreamSurvey.Pipeline.Tests;

public sealed class IncidentTests
{
    private const int Day = Town.Day;

    private static readonly AlertMessage North = Load(10, "region=North", 0, 25);
    private static readonly AlertMessage All = Load(11, "all", 75, 100);

    [Theory]
    [InlineData(true, 3, 6)]
    [InlineData(true, 36, 30)]
    [InlineData(false, 3, 4)]
    [InlineData(false, 36, 30)]
    public void ARegionsOutage_GivesOneMessageWhenItStarts_AndOneWhenItEnds(bool asZeros, int slotOfDay, int slots)
    {
        var start = (22 * Day) + slotOfDay;
        bool IsCut(int meter, int slot) => meter is >= 100 and < 200 && slot >= start && slot < start + slots;
        var town = new Town(days: 25, meters: 400)
        {
            Habit = (meter, slot) => asZeros && IsCut(meter, slot) ? 0 : 1,
            IsSilent = (meter, slot) => !asZeros && IsCut(meter, slot),
        };
        var tariffs = Enumerable.Range(0, 400).GroupBy(meter => meter % 5 == 0 ? "tariff=ToU" : "tariff=Std");
        var survey = town.Survey with
        {
            Domains = [.. town.Survey.Domains, .. tariffs.Select(each => new DomainDefinition(each.Key, [.. each]))],
            Alerts = [new() { Name = "unusual", Anomaly = 4.5 }],
        };

        var alerts = town.Play(0, 25 * Day, new(survey)).Alerts.FindAll(alert => alert.Severity != "info");
        var notices = IncidentBook.NoticesOf(alerts);

        Assert.Equal("+region=1 -region=1", notices.Gist());
        Assert.InRange(alerts.Count, 6, 30);
        Assert.Equal(alerts.Count, notices.Sum(notice => notice.Alerts.Count));
        Assert.Equal(TimeOf(start), notices[0].Events[0].Lead.Since);
    }

    [Fact]
    public void AnEvenFall_IsToldOfTheWholePopulation() => Assert.Equal(
        "+all",
        IncidentBook.NoticesOf(
        [
            Load(10, "tariff=Std", 62, 90), Load(10, "all", 70, 100), Load(10, "region=North", 17, 25),
            Load(12, "region=South", 18, 25),
        ]).Gist());

    [Fact]
    public void AnotherEvent_IsNeverHiddenByOneThatGoesOn()
    {
        Assert.Equal("+region=North +region=South", After(North, Load(11, "region=South", 0, 25)));
        Assert.Equal("+region=North +all", After(North, Load(40, "all", 0, 100)));
        Assert.Equal("+region=North +tariff=ToU", After(North, Load(11, "tariff=ToU", 30, 20)));
        Assert.Equal("+region=North +all", After(North, All with { Severity = "critical" }));
        Assert.Equal("+region=North +all", After(North, Firing(11, "all", AlertRule.StaleFeed)));
        Assert.Equal("+all +region=North", After(Load(5, "all", 92, 100), North));
        Assert.Equal("+all +region=Isle", After(Load(5, "all", 70, 100), Load(6, "region=Isle", 0, 2)));
        Assert.Equal("+all +region=North", After(Firing(5, "all", AlertRule.LowResponse), North));
        Assert.Equal("+all +all", After(Limit(5, "high", 111, 110), Limit(6, "higher", 121, 120)));
        Assert.Equal(
            "+region=North +region=North", After(North, All, North.Resolved(20), Load(21, "region=North", 0, 25)));

        static string After(params AlertMessage[] alerts) => IncidentBook.NoticesOf(alerts).Gist();
    }

    [Fact]
    public void AnEventThatIsOverWithinAJump_IsOneMessage_ButNoneOnAFirstStart()
    {
        var south = Load(30, "region=South", 0, 25);
        AlertMessage[] alerts = [All with { Revision = 9 }, North, North.Resolved(14), All.Resolved(15), south];

        Assert.Equal("~region=North +region=South", new IncidentBook().Take(JumpOf(7, alerts)).Gist());

        var book = new IncidentBook();
        Assert.Equal([south], Assert.Single(book.Take(JumpOf(JumpHeader.First, alerts))).Alerts);
        Assert.Equal("-region=South", book.Take(JumpOf(0, south.Resolved(31))).Gist());
    }

    [Fact]
    public void InfoAndRepeats_AreNotSent() => Assert.Equal(
        "+region=North",
        IncidentBook.NoticesOf(
        [
            Firing(3, "all", "note") with { Severity = "info" }, North, North with { Revision = 11 },
            All.Resolved(12),
        ]).Gist());

    [Fact]
    public void WhateverTheAlerts_EachChangeIsSentOnce_AndNoEventIsLeftOpen()
    {
        string[] domains = ["all", "region=North", "region=South", "tariff=Std"];
        for (var seed = 0; seed < 300; seed++)
        {
            var random = new Random(seed);
            var (alerts, firing) = (new List<AlertMessage>(), new Dictionary<(string, string), AlertMessage>());
            for (var slot = 0; slot < 40; slot++)
            {
                foreach (var domain in domains.Where(_ => random.Next(4) == 0))
                {
                    var rule = random.Next(2) == 0 ? "unusual" : "other";
                    alerts.Add(firing.Remove((domain, rule), out var old)
                        ? old.Resolved(slot)
                        : firing[(domain, rule)] = Load(slot, domain, random.Next(60), 40, rule));
                }
            }

            alerts.AddRange(firing.Values.Select(alert => alert.Resolved(50)));
            var book = new IncidentBook();
            var notices = alerts.GroupBy(alert => alert.Revision / (1 + (seed % 7)))
                .SelectMany(jump => book.Take(JumpOf(jump.Key, [.. jump])))
                .ToList();

            var events = notices.SelectMany(notice => notice.Events).ToList();
            Assert.Equal(alerts.ToHashSet(), notices.SelectMany(notice => notice.Alerts).ToHashSet());
            Assert.Equal(alerts.Count, notices.Sum(notice => notice.Alerts.Count));
            Assert.Equal(events.Count(news => news.IsNew), events.Count(news => news.Resolution is not null));
            Assert.Distinct(notices.Select(notice => notice.Id));
        }
    }
}
