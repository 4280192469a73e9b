using Npgsql;

namespace StreamSurvey.Results;

/// <summary>How a value becomes a row in a binary COPY. Each column's .NET type must match its type in SQL.</summary>
internal sealed class Columns<T>
{
    private readonly List<string> _names = [];
    private readonly List<Action<NpgsqlBinaryImporter, T>> _writers = [];

    public string Names => string.Join(", ", _names.Select(name => $"\"{name}\""));

    public Columns<T> With<TValue>(string name, Func<T, TValue> read)
    {
        _names.Add(name);
        _writers.Add((copy, row) => copy.Write(read(row)));
        return this;
    }

    /// <summary>Adds all the columns of a part of the value.</summary>
    public Columns<T> With<TPart>(Columns<TPart> columns, Func<T, TPart> part)
    {
        _names.AddRange(columns._names);
        _writers.Add((copy, row) => columns.Write(copy, part(row)));
        return this;
    }

    public void Copy(NpgsqlConnection database, string table, IReadOnlyCollection<T> rows)
    {
        if (rows.Count == 0)
        {
            return;
        }

        using var copy = database.BeginBinaryImport($"copy streamsurvey.{table} ({Names}) from stdin (format binary)");
        foreach (var row in rows)
        {
            copy.StartRow();
            Write(copy, row);
        }

        copy.Complete();
    }

    private void Write(NpgsqlBinaryImporter copy, T row)
    {
        foreach (var write in _writers)
        {
            write(copy, row);
        }
    }
}
