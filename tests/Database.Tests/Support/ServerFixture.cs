namespace StreamSurvey.Database.Tests;

/// <summary>A test that needs PostgreSQL. In CI it is never skipped, so that a missing server fails it.</summary>
internal class PostgresFactAttribute : FactAttribute
{
    public PostgresFactAttribute() =>
        Skip = Repository.IsCi || PostgresServer.Programs is not null ? null : "Debian's postgresql is not installed.";
}

/// <summary>One that also needs Debian's Python with psycopg.</summary>
internal sealed class PsycopgFactAttribute : PostgresFactAttribute
{
    public PsycopgFactAttribute() => Skip ??=
        Repository.IsCi || Directory.Exists("/usr/lib/python3/dist-packages/psycopg")
            ? null
            : "Debian's python3-psycopg is not installed.";
}

/// <summary>The server of one class's tests, which start it when they first need it.</summary>
public sealed class ServerFixture : IDisposable
{
    private readonly Lazy<PostgresServer> _server = new(() => new());

    internal PostgresServer Server => _server.Value;

    public void Dispose()
    {
        if (_server.IsValueCreated)
        {
            Server.Dispose();
        }
    }
}
