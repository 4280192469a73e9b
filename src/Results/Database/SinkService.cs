using System.Net.Sockets;
using System.Security.Cryptography;
using Confluent.Kafka;
using Microsoft.Extensions.Logging;
using Npgsql;
using StreamSurvey.Contracts;
using StreamSurvey.Kafka;

namespace StreamSurvey.Results;

/// <summary>
/// Keeps the database equal to the topics. A fault of the database is handled as one of Kafka is: drop the clients,
/// and start again from what was committed.
/// </summary>
internal sealed class SinkService(
    PostgresAddress address,
    SurveyCatalog catalog,
    BrokerMonitor monitor,
    SinkMetrics metrics,
    TimeProvider clock,
    ILogger<SinkService> logger)
    : KafkaService(monitor, logger), IHealthSource
{
    /// <summary>A sink that waits for the writers' lock gives up after 30 seconds, and connects again.</summary>
    private static readonly TimeSpan StalledAfter = TimeSpan.FromSeconds(25);

    private volatile SinkSession? _session;
    private bool _hasConnected;

    /// <summary>Whether the last attempt to connect failed, or none has been made.</summary>
    private bool _isAway = true;

    public override string Role => SinkSession.Role;

    protected override string? NotReadyReason =>
        _session is { } session ? session.NotReadyReason : $"{Role} is connecting to the database {address}";

    protected override void RunSession(KafkaCluster cluster, CancellationToken stopping)
    {
        try
        {
            var wasAway = _isAway;
            _isAway = true;
            using var source = address.CreateSource();
            using var database = source.OpenConnection();
            Schema.EndStalledWriters(database, StalledAfter);
            Schema.Migrate(database);
            (_hasConnected, _isAway) = (true, false);
            if (wasAway)
            {
                SinkLog.Connected(logger, address.ToString());
            }

            while (!stopping.IsCancellationRequested)
            {
                using var session = new SinkSession(cluster, database, catalog.Current, metrics, clock, logger);
                _session = session;
                session.Run(stopping);
            }
        }
        catch (Exception failure) when (IsOfDatabase(failure))
        {
            var reason = $"the database {address}: {Describe(failure)}";
            throw !_hasConnected && IsRefusal(failure)
                ? new DatabaseRefusedException($"Cannot use {reason}. Check {PostgresAddress.Variable}.")
                : new KafkaException(new Error(ErrorCode.Local_Fail, reason));
        }
        finally
        {
            _session = null;
        }
    }

    /// <summary>Npgsql does not wrap the faults of looking up a host, or of reading a key or a passfile.</summary>
    private static bool IsOfDatabase(Exception failure) => failure
        is NpgsqlException or SocketException or CryptographicException or FileNotFoundException
        or DirectoryNotFoundException or UnauthorizedAccessException or FormatException;

    /// <summary>Whether the fault is one of the settings or the rights, which waiting does not mend.</summary>
    private static bool IsRefusal(Exception failure) => failure switch
    {
        // These classes are those of authorisation, of an unknown database, and of rights and names that are taken.
        PostgresException { SqlState: var state } => state[..2] is "28" or "3D" or "42",
        NpgsqlException { InnerException: AggregateException hosts } => hosts.InnerExceptions.All(IsRefusal),

        // During a failover, every host may be a standby.
        NpgsqlException when failure.Message.StartsWith("No suitable host", StringComparison.Ordinal) => false,
        NpgsqlException other => !other.IsTransient,
        _ => failure is not SocketException,
    };

    private static string Describe(Exception failure) => failure switch
    {
        PostgresException answer => answer.MessageText,
        { InnerException: AggregateException hosts } => string.Join("; ", hosts.InnerExceptions.Select(Describe)),
        { InnerException: { } cause } => $"{failure.Message.TrimEnd('.')} ({Describe(cause)})",
        _ => failure.Message.TrimEnd('.'),
    };
}
