using System.Buffers.Text;
using System.Text;
using Microsoft.Extensions.Time.Testing;

namespace StreamSurvey.Kafka.Tests;

public sealed class OAuthTokenTests
{
    private readonly FakeTimeProvider _clock = new(DateTimeOffset.FromUnixTimeSeconds(1_000_000));

    [Fact]
    public void Expiry_ComesFromTheJson_OrTheTokenItself_OrIsAssumed()
    {
        double Life(string text) =>
            (OAuthToken.Parse(text, _clock.GetUtcNow()).ExpiresAt - _clock.GetUtcNow()).TotalSeconds;

        Assert.Equal(900, Life($$"""{"access_token": "{{Jwt(1_002_000)}}", "expires_in": 900}"""));
        Assert.Equal(60, Life($$"""{"access_token": "{{Jwt(1_000_060)}}", "expires_in": "86399"}"""));
        Assert.Equal(70, Life("""{"access_token": "opaque", "expires_in": "86399", "expires_on": "1000070"}"""));
        Assert.Equal(900, Life("""{"access_token": "opaque", "expires_in": "900", "expires_on": "09/14/2017"}"""));
        Assert.Equal(60, Life($"{Jwt(1_000_060)}\r\n"));
        Assert.Equal(300, Life("opaque"));
        Assert.Equal(300, Life("not.a.jwt"));
    }

    [Fact]
    public void Extensions_ComeWithTheToken()
    {
        const string text = """{"access_token": "abc", "extensions": {"logicalCluster": "lkc-1"}}""";

        var token = OAuthToken.Parse(text, _clock.GetUtcNow());

        Assert.Equal("abc", token.Value);
        Assert.Equal("lkc-1", token.Extensions["logicalCluster"]);
    }

    [Theory]
    [InlineData("", "one token")]
    [InlineData("Logged in.\nhunter2", "one token")]
    [InlineData("""{"token": "hunter2"}""", "access_token")]
    [InlineData("""{"access_token": "hunter2", "expires_in": "soon"}""", "access_token")]
    [InlineData("""{"access_token": "hunter2" """, "access_token")]
    [InlineData("""{"access_token": "hunter2", "expires_in": -1e300}""", "expired")]
    public void BadToken_IsRefused_WithoutBeingRepeated(string text, string cause)
    {
        using var folder = new TempFolder();
        var source = OAuthTokenSource.FromFile(folder.Write("token", text), _clock);

        var message = Assert.Throws<IOException>(source.Current).Message;

        Assert.StartsWith("--oauth-token-file: ", message);
        Assert.Contains(cause, message);
        Assert.DoesNotContain("hunter2", message);
    }

    [Fact]
    public void File_IsReadAgain_AfterHalfOfTheTokensLife()
    {
        using var folder = new TempFolder();
        var source = OAuthTokenSource.FromFile(folder.Write("token", Jwt(1_000_100)), _clock);
        source.Current();
        folder.Write("token", Jwt(1_000_200));

        _clock.Advance(TimeSpan.FromSeconds(49));
        Assert.Equal(Jwt(1_000_100), source.Current().Value);
        _clock.Advance(TimeSpan.FromSeconds(1));
        Assert.Equal(Jwt(1_000_200), source.Current().Value);
    }

    [Fact]
    public void Command_GivesItsOutput_OrOnlyItsExitCode()
    {
        var failing = OAuthTokenSource.FromCommand("echo s3cret && echo s3cret>&2 && exit 3", _clock);

        Assert.Equal("abc", OAuthTokenSource.FromCommand("echo abc", _clock).Current().Value);
        var failure = Assert.Throws<IOException>(failing.Current).Message;
        Assert.Contains("it exited with 3", failure);
        Assert.DoesNotContain("s3cret", failure);
    }

    [Fact]
    public void Token_ImpliesSaslOverTls_AndRefusesSettingsThatWouldIgnoreIt()
    {
        static ClientOverrides With(params string[] flags) => ClientOverrides.From([], [], flags).WithOAuthBearer();

        Assert.Equal("SASL_SSL", With().SecurityProtocol);
        Assert.Equal("OAUTHBEARER", With("security.protocol=sasl_plaintext").Values["sasl.mechanism"]);
        Assert.Throws<KafkaSettingsException>(() => With("security.protocol=SSL"));
        Assert.Throws<KafkaSettingsException>(() => With("sasl.mechanisms=PLAIN"));
    }

    private static string Jwt(long expiry) =>
        $"e30.{Base64Url.EncodeToString(Encoding.UTF8.GetBytes($$"""{"exp":{{expiry}}}"""))}.";
}
