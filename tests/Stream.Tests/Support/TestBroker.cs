using DotNet.Testcontainers.Configurations;
using StreamSurvey.Kafka;
using Testcontainers.Kafka;

namespace StreamSurvey.Stream.Tests;

/// <summary>
/// The one broker of the integration tests: a named one, else Apache Kafka in Docker, else the embedded one.
/// </summary>
internal static class TestBroker
{
    private const string Variable = "STREAMSURVEY_TEST_BOOTSTRAP";

    private static readonly Lazy<Task<string>> Started = new(StartAsync);

    public static Task<string> Bootstrap => Started.Value;

    private static async Task<string> StartAsync()
    {
        var (bootstrap, kind) = Environment.GetEnvironmentVariable(Variable) is { Length: > 0 } named
            ? (named, $"the one named in {Variable}")
            : TestcontainersSettings.OS.DockerEndpointAuthConfig is not null
                ? (await StartContainerAsync(), "Apache Kafka, from Testcontainers")
            : (new EmbeddedBroker().Bootstrap, "the embedded one, since no Docker engine answers");
        Console.WriteLine($"Test broker: {kind} ({bootstrap})");
        if (Environment.GetEnvironmentVariable(Variable) is not { Length: > 0 })
        {
            Console.WriteLine($"Tests with the trait Broker=Real are left out. Set {Variable} to run them.");
        }

        return bootstrap;
    }

    /// <summary>Testcontainers removes the container when the test process ends.</summary>
    private static async Task<string> StartContainerAsync()
    {
        var container = new KafkaBuilder("apache/kafka:4.1.1").WithKRaft().Build();
        await container.StartAsync();
        return new Uri(container.GetBootstrapAddress()).Authority;
    }
}
