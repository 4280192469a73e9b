using Npgsql;
using StreamSurvey.Results;

namespace StreamSurvey.Database.Tests;

/// <summary>Reading <c>STREAMSURVEY_POSTGRES</c>. Nothing here connects.</summary>
public sealed class AddressTests
{
    [Theory]
    [InlineData("postgresql://ann:p%40ss%2F%3B%3D+x@db.invalid:6543/my%20db", "db.invalid:6543|ann|p@ss/;=+x|my db")]
    [InlineData(" postgres://ann@corp:a:b@c#d@db.invalid/load\n", "db.invalid|ann@corp|a:b@c#d|load")]
    [InlineData(
        "postgresql://[2001:db8::1]:6543,b.invalid/load?user=a@b&password=x=y",
        "[2001:db8::1]:6543,b.invalid|a@b|x=y|load")]
    [InlineData("postgresql:///load?host=/run/no-such-folder", "/run/no-such-folder|||load")]
    [InlineData("postgresql://ann@%2Frun%2Fno-such-folder", "/run/no-such-folder|ann||")]
    [InlineData("Server=db.invalid;User ID=ann;Password='a;b';Database=load", "db.invalid|ann|a;b|load")]
    public void BothForms_AreRead(string text, string expected)
    {
        var settings = PostgresAddress.Parse(text).Settings;

        Assert.Equal(expected, $"{settings.Host}|{settings.Username}|{settings.Password}|{settings.Database}");
    }

    [Theory]
    [InlineData("sslmode=require", SslMode.Require, null)]
    [InlineData("sslmode=verify-full&sslrootcert=%2Fca.pem", SslMode.VerifyFull, "/ca.pem")]
    [InlineData("sslmode=require&sslrootcert=ca.pem", SslMode.VerifyCA, "ca.pem")]
    [InlineData("sslrootcert=system", SslMode.VerifyFull, null)]
    public void Tls_IsAsStrictAsInLibpq(string query, SslMode mode, string? root)
    {
        var settings = PostgresAddress.Parse($"postgresql://db.invalid/load?{query}").Settings;

        Assert.Equal((mode, root), (settings.SslMode, settings.RootCertificate));
    }

    [Fact]
    public void OtherParameters_ArePassedOn()
    {
        var settings = PostgresAddress.Parse(
            "postgresql://db.invalid/load?connect_timeout=3&application_name=a&channel_binding=require&port=6543"
            + "&options=-c%20work_mem%3D8MB&target_session_attrs=read-write&gssencmode=prefer").Settings;

        Assert.Equal(
            (3, "a", ChannelBinding.Require, 6543, "-c work_mem=8MB"),
            (settings.Timeout, settings.ApplicationName, settings.ChannelBinding, settings.Port, settings.Options));
    }

    [Theory]
    [InlineData(null)]
    [InlineData(" ")]
    [InlineData("hunter2")]
    [InlineData("mysql://ann:hunter2@db.invalid/load")]
    [InlineData("jdbc:postgresql://db.invalid/load?user=ann&password=hunter2")]
    [InlineData("postgresql://ann:hunter2")]
    [InlineData("postgresql://ann:hunter2/x@db.invalid/load")]
    [InlineData("postgresql://ann:12/hunter2@db.invalid/load")]
    [InlineData("postgresql://ann:12?hunter2@db.invalid/load")]
    [InlineData("postgresql://ann:hunter2@/load")]
    [InlineData("postgresql://ann:hunter2@db.invalid:99999/load")]
    [InlineData("postgresql://db.invalid/load?sslmode=hunter2")]
    [InlineData("postgresql://db.invalid/load?connect_timeout=hunter2")]
    [InlineData("postgresql://db.invalid/load&password=hunter2")]
    [InlineData("host=db.invalid user=ann password=hunter2")]
    [InlineData("Host=db.invalid;Username=ann Password=hunter2")]
    [InlineData("Host=db.invalid;Password=x;hunter2=y")]
    [InlineData("Host=ann:hunter2@db.invalid")]
    [InlineData("Password=hunter2")]
    public void ASlip_IsRefused_AndNotRepeated(string? text)
    {
        var refusal = Assert.Throws<InputException>(() => PostgresAddress.Parse(text));

        Assert.StartsWith("STREAMSURVEY_POSTGRES", refusal.Message);
        Assert.Contains("postgresql://USER:PASSWORD@HOST", refusal.Message);
        Assert.DoesNotContain("hunter2", refusal.ToString());
    }
}
