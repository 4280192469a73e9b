using Npgsql;

namespace StreamSurvey.Results;

/// <summary>Runs statements whose parameters are <c>$1</c>, <c>$2</c> and so on.</summary>
internal static class Sql
{
    public static void Execute(this NpgsqlConnection database, string sql, params object?[] parameters)
    {
        using var command = Command(database, sql, parameters);
        command.ExecuteNonQuery();
    }

    public static T Scalar<T>(this NpgsqlConnection database, string sql, params object?[] parameters) =>
        database.Query(sql, parameters).Select(row => row.GetFieldValue<T>(0)).Single();

    /// <summary>Each row is valid until the next is asked for, and the connection is busy until the last.</summary>
    public static IEnumerable<NpgsqlDataReader> Query(
        this NpgsqlConnection database, string sql, params object?[] parameters)
    {
        using var command = Command(database, sql, parameters);
        using var reader = command.ExecuteReader();
        while (reader.Read())
        {
            yield return reader;
        }
    }

    private static NpgsqlCommand Command(NpgsqlConnection database, string sql, object?[] parameters)
    {
        var command = new NpgsqlCommand(sql, database);
        foreach (var value in parameters)
        {
            command.Parameters.Add(new() { Value = value ?? DBNull.Value });
        }

        return command;
    }
}
