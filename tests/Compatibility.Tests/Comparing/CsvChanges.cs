using System.Globalization;

namespace StreamSurvey.Compatibility.Tests;

/// <summary>Lists what vanished or changed in CSV.</summary>
internal static class CsvChanges
{
    /// <summary>Rows keep their number and order, and may gain cells at the end. No frozen cell is quoted.</summary>
    public static IEnumerable<string> Between(string frozen, string current)
    {
        var frozenRows = Array.ConvertAll(Changes.Lines(frozen), line => line.Split(','));
        var currentRows = Array.ConvertAll(Changes.Lines(current), line => line.Split(','));
        if (frozenRows.Length != currentRows.Length)
        {
            return [$"There were {frozenRows.Length} rows, and there are {currentRows.Length}"];
        }

        return
            from row in Enumerable.Range(0, frozenRows.Length)
            from column in Enumerable.Range(0, frozenRows[row].Length)
            let name = frozenRows[0][column]
            let was = frozenRows[row][column]
            let now = currentRows[row].ElementAtOrDefault(column)
            where !CellsAgree(name, was, now)
            select $"Row {row + 1}, {name} was '{was}', and is {(now is null ? "gone" : $"'{now}'")}";
    }

    /// <summary>The batching of records decides a revision, so any number will do.</summary>
    private static bool CellsAgree(string column, string frozen, string? current) =>
        frozen == current
        || (IsNumber(frozen, out var was) && IsNumber(current, out var now)
            && (column == "revision" || Figures.Agree(column, was, now)));

    private static bool IsNumber(string? cell, out double value) =>
        double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out value);
}
