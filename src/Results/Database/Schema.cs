using System.Data;
using Npgsql;

namespace StreamSurvey.Results;

/// <summary>Creates and migrates the schema <c>streamsurvey</c>, and guards every use of it.</summary>
internal static class Schema
{
    /// <summary>The script <c>schema-N.sql</c> leads from version N − 1 to version N.</summary>
    public const int Version = 1;

    /// <summary>Any number that other programs are unlikely to lock. This one spells "strmsrvy".</summary>
    private const long MigrationLock = 0x7374726d73727679;

    /// <summary>
    /// The time limit frees the locks of a sink that froze. Nested loops are ruled out because a survey that is new to
    /// the planner's statistics passes for one row, and a batch would then take quadratic time.
    /// </summary>
    private const string WritingSettings = """
        set local idle_in_transaction_session_timeout = '30s';
        set local enable_nestloop = off;
        set local jit = off
        """;

    /// <exception cref="DatabaseRefusedException">A later release has migrated it.</exception>
    public static void Migrate(NpgsqlConnection database)
    {
        using var transaction = Begin(database);
        database.Execute("select pg_advisory_xact_lock($1)", MigrationLock);

        // "If not exists" would need the right to create a schema even where someone has made this one for us.
        if (database.Scalar<bool>("select to_regnamespace('streamsurvey') is null"))
        {
            database.Execute("create schema streamsurvey");
        }

        var isNew = database.Scalar<bool>("select to_regclass('streamsurvey.schema_version') is null");
        for (var version = (isNew ? 0 : LockVersion(database)) + 1; version <= Version; version++)
        {
            using var script = new StreamReader(
                typeof(Schema).Assembly.GetManifestResourceStream($"schema-{version}.sql")!);
            database.Execute(script.ReadToEnd());
            database.Execute("update streamsurvey.schema_version set version = $1", version);
        }

        transaction.Commit();
    }

    /// <summary>Begins a transaction in which no other sink writes, and which sees all that they wrote.</summary>
    /// <exception cref="DatabaseRefusedException">A later release has migrated the schema.</exception>
    public static NpgsqlTransaction BeginWriting(NpgsqlConnection database)
    {
        var transaction = Begin(database);
        LockVersion(database);
        return transaction;
    }

    /// <summary>
    /// Ends the session of any sink of our role that holds the writers' lock, and has kept the server waiting for so
    /// long. No time limit of the server's ends a COPY whose client has frozen or vanished.
    /// </summary>
    public static void EndStalledWriters(NpgsqlConnection database, TimeSpan stalledFor)
    {
        const string sql = """
            select pg_terminate_backend(pid) from pg_stat_activity join pg_locks using (pid)
            where database = datid and datname = current_database() and usename = current_user
                and relation = to_regclass('streamsurvey.schema_version') and mode = 'RowShareLock'
                and wait_event_type = 'Client' and query_start <= now() - $1
            """;
        database.Execute(sql, stalledFor);
    }

    private static NpgsqlTransaction Begin(NpgsqlConnection database)
    {
        var transaction = database.BeginTransaction(IsolationLevel.ReadCommitted);
        database.Execute(WritingSettings);
        return transaction;
    }

    private static int LockVersion(NpgsqlConnection database)
    {
        var version = database.Scalar<int>("select version from streamsurvey.schema_version for update");
        return version <= Version
            ? version
            : throw new DatabaseRefusedException(
                $"The schema streamsurvey has version {version}, and this release knows only up to {Version}. "
                + "Upgrade this sink, or give it another database.");
    }
}

/// <summary>The database cannot be used as it is, and trying again cannot help.</summary>
internal sealed class DatabaseRefusedException(string message) : IOException(message);
