using System.Net;
using System.Net.Sockets;
using System.Text.Json.Nodes;
using StreamSurvey.Cli;
using StreamSurvey.Results;

namespace StreamSurvey.Stream.Tests;

public sealed class NotificationTests
{
    private const int Meters = 120;

    /// <summary>The usual load is 0.5 to 0.6 kWh, so losing a third of the meters trips this in most domains.</summary>
    private static readonly Survey Town = Equal(Meters, windowSlots: 48) with
    {
        Domains = [.. DomainsBy("region", RegionOf), .. DomainsBy("tariff", TariffOf)],
        Alerts = [new() { Name = "low", Below = 0.5 }],
    };

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task AnOutage_GivesTwoMessages_ThroughAFailingReceiver_TwoReplicasAndKills(bool asZeros)
    {
        using var deployment = await Deployment.CreateAsync();
        await using var chat = await ChatStandIn.StartAsync();
        var path = Save(deployment);
        ToolProcess[] replicas = [Run(), Run()];
        var logs = replicas.ToList();
        await PlayAsync(deployment, 0, 6);

        var refusal = chat.RefuseAsync(503);
        await PlayAsync(deployment, 6, 16, asZeros);
        await refusal;
        await chat.RefuseAsync(429);
        Replace(replicas.First(replica => replica.Error.Contains("has taken no alert")));
        await chat.RefuseAsync(ChatStandIn.Hang);

        // The bands do not wait for the receiver.
        await PlayAsync(deployment, 16, 18, asZeros);
        Array.ForEach([.. replicas], Replace);
        chat.Status = 200;
        await Eventually.True(() => chat.Taken.Count > 0);
        await PlayAsync(deployment, 18, 30);

        await Eventually.True(() => chat.Taken.Count > 1 && AllDelivered(deployment));
        Assert.Collection(
            chat.Taken.Select(body => (string)body["text"]!),
            text => Assert.Matches(@"^Alert \(\w+\): region=North in test: .*MW.*since Mon 2013-01-14 03:00", text),
            text => Assert.StartsWith("Resolved: region=North in test", text));
        Assert.InRange(chat.Taken.Sum(body => body["alerts"]!.AsArray().Count), 6, 12);
        Assert.All(logs, process => Assert.DoesNotContain(ChatStandIn.Secret, process.Error));

        ToolProcess Run() => deployment.Run(path, "--webhook", chat.Url);

        void Replace(ToolProcess replica)
        {
            replica.Kill();
            logs.Add(replicas[Array.IndexOf(replicas, replica)] = Run());
        }
    }

    [Fact]
    public async Task OldAlertsAreNotAnnounced_AndOneWithinAJumpIsAPastEvent()
    {
        using var deployment = await Deployment.CreateAsync();
        await using var chat = await ChatStandIn.StartAsync();
        var host = HostFor(deployment, Receiver.Webhook(new(chat.Url))) with { PublicUrl = new("https://x.example/p") };
        deployment.Send([.. Readings(0, 4), .. Readings(4, 8, asZeros: true), .. Readings(8, 12)]);
        await using (var first = await Services.StartAsync(host))
        {
            await first.CountsAsync("""alerts_fired_total{survey="test",domain="region=North",rule="low"}""", 1);
            await Eventually.True(() => deployment.LastBand(Town)?.End == TimeOf(12) && AllDelivered(deployment));
            Assert.Contains("The alert test/region=North/low is resolved at 2013-01-14T04:00:00Z", first.Log);
            await first.CountsAsync("""alerts_fired_total{survey="test",domain="all",rule="blackout"}""", 0);
        }

        deployment.Send([.. Readings(12, 16, asZeros: true), .. Readings(16, 20)]);
        await using var second = await Services.StartAsync(host);

        await Eventually.True(() => chat.Taken.Count > 0 && AllDelivered(deployment));
        var lines = ((string)Assert.Single(chat.Taken)["text"]!).Split('\n');
        Assert.Matches("^Past event: region=North in test: .* from Mon 2013-01-14 06:00 UTC until 08:00", lines[0]);
        Assert.Equal("https://x.example/p/?survey=test&domain=region%3DNorth&at=2013-01-14T06:00:00Z", lines[^1]);
    }

    [Fact]
    public async Task AReceiverThatKeepsFailing_ShowsInTheLogAMetricAndEveryPage_UntilItIsBack()
    {
        using var deployment = await Deployment.CreateAsync();
        await using var chat = await ChatStandIn.StartAsync();
        await using var sender = await Services.StartAsync(HostFor(deployment, Receiver.Webhook(new(chat.Url))));
        await using var other = await Services.StartAsync(new ServiceHost([Town], deployment.Settings, Role.Ingest));

        // A redirect that was followed would pass for a delivery.
        chat.Status = 302;
        await PlayAsync(deployment, 0, 4, asZeros: true);

        await Eventually.True(async () => await FailuresAsync() is not null);
        Assert.Matches(@"The webhook at 127.0.0.1:\d+ has taken no alert .* answers 302", await FailuresAsync());
        Assert.Contains("it answers 302", sender.Log);
        Assert.DoesNotContain(ChatStandIn.Secret, sender.Log + await FailuresAsync());
        Assert.True(await sender.MetricAsync("""receiver_failing_seconds{receiver="webhook"}""") > 0);
        await sender.ReadyAsync();

        chat.Status = 200;
        await sender.CountsAsync("""receiver_failing_seconds{receiver="webhook"}""", 0);
        await Eventually.True(async () => await FailuresAsync() is null);
        Assert.Contains(sender.Http.BaseAddress!.AbsoluteUri, (string?)Assert.Single(chat.Taken)["text"]);

        async Task<string?> FailuresAsync() =>
            (string?)JsonNode.Parse(await other.Http.GetStringAsync("/api/surveys"))![0]!["receivers"]?[0];
    }

    [AlertmanagerFact]
    public async Task InARealAlertmanager_AnAlertAppears_OutlastsTheResolveTimeout_AndGoes()
    {
        using var deployment = await Deployment.CreateAsync();
        using var manager = new Alertmanager();
        var host = HostFor(deployment, Receiver.Alertmanager(new(await manager.Url), 0));
        await using (await Services.StartAsync(host))
        {
            await PlayAsync(deployment, 0, 2);
            await PlayAsync(deployment, 2, 4, asZeros: true);
            await Eventually.True(async () => await FindAsync("region=North") is not null);
        }

        // An alert that is posted after ours, and has no end, marks when the timeout has passed.
        await manager.PostEndlessAsync("marker");
        await Eventually.True(async () => await FindAsync(domain: null) is null);
        var alert = (await FindAsync("region=North"))!;
        Assert.Equal(
            """{"alertname":"low","domain":"region=North","severity":"warning","survey":"test"}""",
            alert["labels"]!.ToJsonString());
        Assert.Contains("MW too low", (string?)alert["annotations"]!["summary"]);

        await using var successor = await Services.StartAsync(host);
        await PlayAsync(deployment, 4, 6);
        await Eventually.True(async () => await FindAsync("region=North") is null);

        var check = await ToolProcess.RunAsync(
            "check", Save(deployment), "--alertmanager", await manager.Url, "--send-test");
        Assert.Equal(0, check.ExitCode);
        Assert.Equal("StreamSurveyTest", (string?)(await FindAsync(domain: null))!["labels"]!["alertname"]);

        async Task<JsonNode?> FindAsync(string? domain) =>
            (await manager.ActiveAsync()).Find(each => (string?)each["labels"]!["domain"] == domain);
    }

    [Fact]
    public async Task Check_SendsATestMessageOnlyWhenAsked_AndShowsNoSecret()
    {
        using var deployment = await Deployment.CreateAsync();
        await using var chat = await ChatStandIn.StartAsync();
        var path = deployment.Save(Equal());
        using var closed = new TcpListener(IPAddress.Loopback, 0);
        closed.Start();
        var dead = $"http://user:{ChatStandIn.Secret}@{closed.LocalEndpoint}/";
        closed.Stop();

        Assert.Equal(0, await CheckAsync("It was not tried", "--webhook", chat.Url));
        Assert.Empty(chat.Taken);
        Assert.Equal(0, await CheckAsync("It took a test message", "--webhook", chat.Url, "--send-test"));
        Assert.StartsWith("This is a test", Assert.Single(chat.Headlines));
        Assert.Equal(1, await CheckAsync("it answers 404", "--webhook", chat.Url + "x", "--send-test"));
        Assert.Equal(1, await CheckAsync("Connection refused", "--alertmanager", dead, "--send-test"));
        Assert.Equal(2, await CheckAsync("--webhook: not a URL", "--webhook", $"hooks/{ChatStandIn.Secret}"));
        Assert.Equal(2, await CheckAsync("there is no receiver", "--send-test"));

        async Task<int> CheckAsync(string expected, params string[] flags)
        {
            var (exitCode, output, error) = await ToolProcess.RunAsync(["check", path, .. flags]);
            Assert.Contains(expected, output + error);
            Assert.DoesNotContain(ChatStandIn.Secret, output + error);
            return exitCode;
        }
    }

    private static string RegionOf(int meter) => meter < Meters / 3 ? "North" : "South";

    private static string TariffOf(int meter) => meter % 4 == 0 ? "ToU" : "Std";

    private static IEnumerable<DomainDefinition> DomainsBy(string column, Func<int, string> valueOf) =>
        Enumerable.Range(0, Meters).GroupBy(valueOf)
            .Select(part => new DomainDefinition($"{column}={part.Key}", [.. part]));

    private static ServiceHost HostFor(Deployment deployment, Receiver receiver) =>
        new([Town], deployment.Settings) { Receivers = [receiver] };

    private static bool AllDelivered(Deployment deployment) =>
        deployment.Uncommitted(deployment.Settings.GroupOf("webhook"), deployment.Topics.Alerts) == 0;

    /// <param name="start">The first slot.</param>
    /// <param name="end">The slot after the last.</param>
    /// <param name="asZeros">How the North's outage shows: as zeros or as silence. Null means no outage.</param>
    private static IEnumerable<Reading> Readings(int start, int end, bool? asZeros = null) =>
        from slot in Enumerable.Range(start, end - start)
        from meter in Enumerable.Range(0, Meters)
        let isCut = asZeros is not null && RegionOf(meter) == "North"
        where !(isCut && asZeros == false)
        select At(meter, slot, isCut ? 0 : 0.5 + (((meter * 7) + (slot * 13)) % 100 / 1000.0));

    /// <summary>Waits for the band after each call, so that no jump holds both an outage and its end.</summary>
    private static Task PlayAsync(Deployment deployment, int from, int to, bool? asZeros = null)
    {
        deployment.Play(Readings(from, to, asZeros));
        return Eventually.True(() => deployment.LastBand(Town)?.End == TimeOf(to));
    }

    private static string Save(Deployment deployment)
    {
        var path = deployment.Save(
            Town, """ "domains": { "region": {}, "tariff": {} }, "alerts": [{ "name": "low", "below": 0.5 }], """);
        File.WriteAllLines(
            Path.Combine(Path.GetDirectoryName(path)!, "sample.csv"),
            Enumerable.Range(0, Meters).Select(meter => $"{Id(meter)},0.1,{RegionOf(meter)},{TariffOf(meter)}")
                .Prepend("meter,pi,region,tariff"));
        return path;
    }
}
