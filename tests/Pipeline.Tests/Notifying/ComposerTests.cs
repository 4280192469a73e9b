using System.Text.Json.Nodes;
using StreamSurvey.Results;
using static StreamSurvey.Pipeline.Tests.Alerts;

namespace StreamSurvey.Pipeline.Tests;

public sealed class ComposerTests
{
    private static readonly DateTimeOffset Now = new(2026, 1, 1, 0, 0, 0, TimeSpan.Zero);
    private static readonly Wording Berlin = WordingFor(Equal() with { TimeZone = "Europe/Berlin" });
    private static readonly AlertMessage North = Load(36, "region=North", 0.2, 12.5);

    [Fact]
    public void AMessage_LeadsWithTheDomainTheLoadAndTheStart_AndEndsWithTheLink()
    {
        const string Link = "https://load.example/town/?survey=test&domain=region%3DNorth&at=2013-01-14T18:00:00Z";
        var (webhook, all) = (new WebhookComposer(Berlin), Load(36, "all", 37.7, 50));

        var start = Single(webhook, JumpOf(1, all, North));
        var end = Single(webhook, JumpOf(2, all.Resolved(40), North.Resolved(40)));

        Assert.Equal(
            $"""
            Alert (warning): region=North in test: 12.3 MW too low, since Mon 2013-01-14 19:00 CET.
            Rule unusual: region=North is odd.
            It also set off all (unusual).
            {Link}
            """,
            (string?)start["text"]);
        Assert.Equal(
            $"""
            Resolved: region=North in test: 12.3 MW too low, from Mon 2013-01-14 19:00 CET until 21:00 CET.
            Rule unusual: It is back.
            It also set off all (unusual).
            {Link}
            """,
            (string?)end["text"]);
        Assert.Equal(["firing", "firing"], start["alerts"]!.AsArray().Select(alert => (string?)alert!["state"]));
        Assert.Equal((string?)start["id"], (string?)Single(new WebhookComposer(Berlin), JumpOf(1, all, North))["id"]);
        Assert.NotEqual((string?)start["id"], (string?)end["id"]);
    }

    [Theory]
    [InlineData("@channel")]
    [InlineData("region=<!here> <@U012> <https://evil.example|page>")]
    [InlineData("x=[page](https://evil.example) ![i](y)")]
    [InlineData("x=*bold* _slant_ ~gone~ `code`\n# Heading @all")]
    [InlineData("x=&lt;!channel&gt;")]
    public void UsersText_PingsNobody_AndSetsNoStyleOrLink(string name)
    {
        var body = Single(new WebhookComposer(Berlin), JumpOf(1, Load(36, name, 0, 9, rule: name)));
        var text = (string)body["text"]!;

        Assert.DoesNotMatch(@"[<>*_~`]|@\w|\]\(|\n#|&(?!amp;|lt;|gt;|domain=|at=)", text);
        Assert.Equal(3, text.Split('\n').Length);
        Assert.Equal(name, (string?)body["alerts"]![0]!["domain"]);
        Assert.Equal(name, Uri.UnescapeDataString(text.Split("&domain=")[1].Split('&')[0]));
    }

    [Fact]
    public void AMessageOfManyLongEvents_FitsAChat()
    {
        var alerts = Enumerable.Range(0, 300).Select(number =>
            Load(1, $"c{number % 30}={number}{new string('x', 200)}", 0, 9, rule: new('r', 200)) with
            {
                Message = new('m', 5000),
            });

        var text = (string)Single(new WebhookComposer(Berlin), JumpOf(1, [.. alerts]))["text"]!;

        Assert.InRange(text.Length, 1000, 4000);
    }

    [Fact]
    public void Alertmanager_IsRemindedOfAFiringAlert_AndToldOnceOfItsEnd_ByTheClock()
    {
        var composer = new AlertmanagerComposer(Berlin);

        var firing = Assert.Single(Deliver(Assert.Single(composer.Take(JumpOf(1, North))), Now))!;
        Assert.Equal(
            """{"alertname":"unusual","survey":"test","domain":"region=North","severity":"warning"}""",
            firing["labels"]!.ToJsonString());
        Assert.Equal(Now.AddHours(1), (DateTimeOffset)firing["endsAt"]!);
        Assert.Null(composer.Reminder(Now.AddSeconds(29)));
        Assert.Single(Deliver(composer.Reminder(Now.AddSeconds(30))!, Now.AddSeconds(30)));

        var later = Now.AddHours(2);
        var resolved = Assert.Single(Deliver(Assert.Single(composer.Take(JumpOf(2, North.Resolved(40)))), later))!;
        Assert.InRange((DateTimeOffset)resolved["endsAt"]!, (DateTimeOffset)resolved["startsAt"]!, later);
        Assert.Null(composer.Reminder(later.AddHours(1)));
    }

    [Fact]
    public void Alertmanager_ThatWasAwayThroughAnAlert_ShowsItForLongEnoughToTellSomeone()
    {
        var composer = new AlertmanagerComposer(Berlin);
        Post[] waiting = [.. composer.Take(JumpOf(1, North)), .. composer.Take(JumpOf(2, North.Resolved(40)))];

        Assert.All(waiting, post =>
        {
            var past = Assert.Single(Deliver(post, Now))!;
            Assert.Equal(Now.AddMinutes(2), (DateTimeOffset)past["endsAt"]!);
            Assert.StartsWith("Past event: region=North", (string?)past["annotations"]!["summary"]);
        });

        var later = Now.AddMinutes(3);
        Assert.True((DateTimeOffset)Assert.Single(Deliver(composer.Reminder(later)!, later))!["endsAt"]! < later);
        Assert.Null(composer.Reminder(later.AddHours(1)));
    }

    [Fact]
    public void Alertmanager_OnAFirstStart_GetsOnlyWhatStillFires()
    {
        var composer = new AlertmanagerComposer(Berlin);
        var old = JumpOf(3, Load(1, "all", 1, 2), Load(1, "all", 1, 2).Resolved(2), North);
        old.IsNews = false;

        Assert.Empty(composer.Take(JumpOf(JumpHeader.First, North, North.Resolved(40))));
        Assert.Empty(composer.Take(old));

        var sent = Assert.Single(Deliver(composer.Reminder(Now)!, Now))!;
        Assert.Equal("region=North", (string?)sent["labels"]!["domain"]);
    }

    private static JsonNode Single(WebhookComposer composer, Jump jump) =>
        JsonNode.Parse(Assert.Single(composer.Take(jump)).Body(Now))!;

    private static JsonArray Deliver(Post post, DateTimeOffset now)
    {
        var body = JsonNode.Parse(post.Body(now))!.AsArray();
        post.Delivered!(now);
        return body;
    }
}
