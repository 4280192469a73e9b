using System.Text;

namespace StreamSurvey.Dashboard.Tests;

public sealed class AccessTests
{
    private static readonly string[] Guarded =
    [
        "/", "/events", "/metrics", "/api/surveys", "/api/surveys/town/band", "/api/surveys/town/covariance",
        "/api/surveys/town/alerts",
    ];

    // Making a builder binds nothing, so these addresses are only read.
    [Theory]
    [InlineData("http://0.0.0.0:8080")]
    [InlineData("http://*:8080")]
    [InlineData("http://+:8080")]
    [InlineData("http://[::]:8080")]
    [InlineData("http://127.0.0.1:8080; http://0.0.0.0:8081")]
    public void CreateBuilder_OffLoopback_NeedsATokenOrTheOptOut(string urls)
    {
        foreach (var token in new[] { null, "", " \n" })
        {
            var error = Assert.Throws<InputException>(() => DashboardHost.CreateBuilder(new(urls, token)));
            Assert.EndsWith(
                "Set STREAMSURVEY_HTTP_TOKEN to require a token, or pass --allow-anonymous to serve everyone.",
                error.Message);
        }

        Assert.Null(Record.Exception(() => DashboardHost.CreateBuilder(new(urls, Token: "s3cret"))));
        Assert.Null(Record.Exception(() => DashboardHost.CreateBuilder(new(urls, AllowAnonymous: true))));
    }

    [Theory]
    [InlineData("http://localhost:8080/")]
    [InlineData("HTTP://LOCALHOST:0")]
    [InlineData("http://[::1]:8080;http://127.0.0.2:8080")]
    public void CreateBuilder_OnLoopback_NeedsNeither(string urls) =>
        Assert.Null(Record.Exception(() => DashboardHost.CreateBuilder(new(urls))));

    [Theory]
    [InlineData(";", "is empty")]
    [InlineData("8080", "is not an HTTP address")]
    [InlineData("localhost:8080", "is not an HTTP address")]
    [InlineData("http://127.0.0.1:99999", "is not an HTTP address")]
    [InlineData("https://127.0.0.1:8443", "asks for TLS")]
    [InlineData("http://127.0.0.1:8080/survey", "has more than a host and a port")]
    [InlineData("http://localhost.invalid:8080", "names a host")]
    public void CreateBuilder_MalformedUrl_SaysWhy(string urls, string cause) => Assert.StartsWith(
        $"--urls: '{urls}' {cause}",
        Assert.Throws<InputException>(() => DashboardHost.CreateBuilder(new(urls, "s3cret"))).Message);

    [Fact]
    public void Token_ThatNoHeaderCanCarry_IsRefusedAndNeverPrinted()
    {
        var settings = new HttpSettings(Token: "s3cret wörds");
        var error = Assert.Throws<InputException>(() => DashboardHost.CreateBuilder(settings));

        Assert.StartsWith("STREAMSURVEY_HTTP_TOKEN holds a space", error.Message);
        Assert.DoesNotContain("s3cret", error.Message + settings);
    }

    [Fact]
    public async Task Routes_WithAToken_AdmitOnlyThatToken()
    {
        var settings = new HttpSettings(TestSite.AnyPort, "s3:cret\n", AllowAnonymous: true);
        await using var site = await TestSite.StartAsync(settings, Views.Small());

        foreach (var path in Guarded)
        {
            string[] wrongHeaders =
            ["", "Bearer", "Bearer s3:cre", "Bearer S3:CRET", "s3:cret", "Basic ???", Basic("s3:cret:")];
            foreach (var wrong in wrongHeaders)
            {
                Assert.Equal(401, (await site.GetAsync(path, ("Authorization", wrong))).Status);
            }
        }

        foreach (var right in new[] { "Bearer s3:cret", "bearer  s3:cret", Basic("anyone:s3:cret"), Basic(":s3:cret") })
        {
            Assert.Equal(
                200, (await site.GetAsync("/metrics", ("Authorization", right), ("Host", "survey.invalid"))).Status);
        }

        using var challenge = await site.Client.GetAsync("/");
        Assert.Equal(["Basic", "Bearer"], challenge.Headers.WwwAuthenticate.Select(header => header.Scheme));

        static string Basic(string text) => "Basic " + Convert.ToBase64String(Encoding.UTF8.GetBytes(text));
    }

    [Fact]
    public async Task Routes_WithNoToken_AnswerOnlyToLoopbackNames()
    {
        await using var site = await TestSite.StartAsync(Views.Small());
        await using var optedOut = await TestSite.StartAsync(new HttpSettings(TestSite.AnyPort, AllowAnonymous: true));

        foreach (var path in Guarded)
        {
            Assert.Equal(403, (await site.GetAsync(path, ("Host", "127.0.0.1.survey.invalid:8080"))).Status);
        }

        foreach (var host in new[] { "localhost", "LOCALHOST:9000", "127.0.0.1:9000", "[::1]:9000" })
        {
            Assert.Equal(200, (await site.GetAsync("/api/surveys", ("Host", host))).Status);
        }

        Assert.Equal(200, (await optedOut.GetAsync("/api/surveys", ("Host", "survey.invalid"))).Status);
    }

    [Fact]
    public async Task Routes_WithAllowedHosts_AnswerOnlyToThoseAndToAddresses()
    {
        var settings = new HttpSettings(TestSite.AnyPort, AllowAnonymous: true) { AllowedHosts = ["estimate"] };
        await using var site = await TestSite.StartAsync(settings, Views.Small());

        foreach (var path in Guarded)
        {
            Assert.Equal(403, (await site.GetAsync(path, ("Host", "estimate.survey.invalid:8080"))).Status);
        }

        foreach (var host in new[] { "Estimate:8080", "localhost:8081", "192.0.2.7:8080", "[2001:db8::7]" })
        {
            Assert.Equal(200, (await site.GetAsync("/metrics", ("Host", host))).Status);
        }
    }

    [Theory]
    [InlineData("estimate", false, "narrows --allow-anonymous")]
    [InlineData("estimate:8080", true, "no scheme or port")]
    [InlineData("", true, "not a host's name")]
    public void AllowedHost_ThatCouldNotWork_IsRefused(string host, bool allowAnonymous, string cause)
    {
        var settings = new HttpSettings(AllowAnonymous: allowAnonymous) { AllowedHosts = [host] };

        Assert.Contains(cause, Assert.Throws<InputException>(() => DashboardHost.CreateBuilder(settings)).Message);
    }

    /// <summary>A proxy makes every caller look local, so anonymous access hides meters on loopback too.</summary>
    [Theory]
    [InlineData(null, false, true)]
    [InlineData("s3cret", false, true)]
    [InlineData("s3cret", true, true)]
    [InlineData(null, true, false)]
    public async Task MetersIds_AreServed_UnlessAccessIsAnonymous(string? token, bool allowAnonymous, bool isServed)
    {
        var view = Views.Small() with { Panel = Views.Panel() };
        var settings = new HttpSettings(TestSite.AnyPort, token, allowAnonymous);
        await using var site = await TestSite.StartAsync(settings, view);
        var meter = Views.Panel().Silent[0].Meter;

        var (status, body) = await site.GetAsync("/api/surveys/town/silent", ("Authorization", "Bearer s3cret"));

        Assert.Equal((isServed ? 200 : 403, isServed), (status, body.Contains(meter)));
        foreach (var path in new[] { "/metrics", "/api/surveys", "/api/surveys/town/band" })
        {
            (status, body) = await site.GetAsync(path, ("Authorization", "Bearer s3cret"));
            Assert.Equal((200, false), (status, body.Contains(meter)));
        }
    }

    [Fact]
    public async Task Probes_TellAnyoneTheVerdictAndOnlyTheAdmittedWhy()
    {
        await using var site = await TestSite.StartAsync(new HttpSettings(TestSite.AnyPort, "s3cret"));
        Assert.Equal((200, "ok\n"), await site.GetAsync("/healthz"));
        Assert.Equal((200, "ok\n"), await site.GetAsync("/readyz"));

        site.NotReady = "town is restoring";
        Assert.Equal((200, "ok\n"), await site.GetAsync("/healthz"));
        Assert.Equal((503, "not ready\n"), await site.GetAsync("/readyz"));
        Assert.Equal(
            (503, "not ready\ntown is restoring\n"),
            await site.GetAsync("/readyz", ("Authorization", "Bearer s3cret")));

        site.NotReady = null;
        site.Unhealthy = "the consumer has stopped";
        Assert.Equal((503, "unhealthy\n"), await site.GetAsync("/healthz"));
        Assert.Equal((503, "not ready\n"), await site.GetAsync("/readyz"));
    }
}
