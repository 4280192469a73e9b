using Confluent.Kafka;
using Confluent.Kafka.Admin;
using Microsoft.Extensions.Time.Testing;

namespace StreamSurvey.Kafka.Tests;

/// <summary>The client's texts here are those that it gave against Apache Kafka 2.8.2.</summary>
public sealed class DenialTests
{
    private const string Refused =
        "Connect to ipv4#127.0.0.1:9092 failed: Connection refused (after 0ms in state CONNECT)";
    private const string WrongPassword =
        "SASL authentication error: Authentication failed during authentication due to "
        + "invalid credentials with SASL mechanism SCRAM-SHA-256 (after 309ms in state AUTH_REQ)";

    [Theory]
    [InlineData(Refused, false, "--bootstrap")]
    [InlineData(WrongPassword, true, "sasl.password")]
    [InlineData(
        "SSL handshake failed: error:0A000086:SSL routines::certificate verify failed", true, "ssl.ca.location")]
    [InlineData("error:0A000119:SSL routines::decryption failed or bad record mac", true, "ssl.certificate.location")]
    [InlineData("SSL handshake failed: Disconnected: SSL connection closed by peer", false, "security.protocol")]
    [InlineData("Disconnected: connection closed by peer: receive 0 after POLLIN", false, "security.protocol")]
    [InlineData(
        "SASL PLAIN mechanism handshake failed: Broker: Request not valid in current SASL state", true,
        "sasl.mechanism")]
    [InlineData("SASL PLAIN mechanism handshake failed: Local: Broker transport failure", false, "--bootstrap")]
    [InlineData("Failed to acquire SASL OAUTHBEARER token: it exited with 3", true, "--oauth-token-command")]
    public void Fault_NamesWhatToCheck_AndOnlyAWrongSettingIsFinal(string text, bool isRefusal, string setting)
    {
        var fault = ConnectionFault.From(text);

        Assert.Equal(isRefusal, fault.IsRefusal);
        Assert.Contains(setting, fault.Remedy);
    }

    [Fact]
    public void ChangedPassword_ReplacesAVaguerFault_AndIsNotHiddenByOne()
    {
        var clock = new FakeTimeProvider();
        var faults = new ConnectionFaults(clock);

        faults.Note(Refused);
        faults.Note(WrongPassword);
        faults.Note(Refused);
        Assert.Equal(FaultKind.Credentials, faults.Current!.Kind);

        clock.Advance(TimeSpan.FromMinutes(1));
        faults.Note(Refused);
        Assert.Equal(FaultKind.Unreachable, faults.Current!.Kind);
    }

    [Fact]
    public void Denial_NamesTheRight_AndTheTopicOrGroup()
    {
        var onRead = new ConsumeException(new() { Topic = "grid.bands" }, new(ErrorCode.TopicAuthorizationFailed));
        var onGroup = Denials.OfTopic(new(ErrorCode.GroupAuthorizationFailed), "Read", "grid.sampled");
        var onCluster = Denials.OfTopic(new(ErrorCode.ClusterAuthorizationFailed), "Write", "grid.slots");

        Assert.StartsWith("The broker denies Read on the topic grid.bands", Denials.InSession(onRead, "g").Message);
        Assert.StartsWith("The broker denies Read on the consumer group g ", Denials.InSession(onGroup, "g").Message);
        Assert.DoesNotContain("grid.sampled", Denials.InSession(onGroup, "g").Message);
        Assert.Matches("Write on the topic grid.slots .* IdempotentWrite", Denials.InSession(onCluster, "g").Message);
    }

    [Fact]
    public void Rights_ThatAreMissing_AreListedAsACommand()
    {
        CheckFinding Judge(AclOperation[]? allowed) =>
            RightsAudit.Judge("topic", "t", [AclOperation.Read, AclOperation.Write], allowed, "k:1");

        Assert.EndsWith("User:NAME --operation Write --topic t", Judge([AclOperation.Read]).Remedy);
        Assert.Equal(Severity.Fails, Judge([]).Severity);
        Assert.Equal(Severity.Ok, Judge([AclOperation.Write, AclOperation.Read]).Severity);
        Assert.Equal(Severity.Note, Judge(null).Severity);
    }
}
