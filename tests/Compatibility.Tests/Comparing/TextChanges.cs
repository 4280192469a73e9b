using System.Globalization;

namespace StreamSurvey.Compatibility.Tests;

/// <summary>Lists what vanished or changed in CSV and in plain text.</summary>
internal static class TextChanges
{
    public static string[] Lines(string text) => text.Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries);

    /// <summary>Rows keep their number and order, and may gain cells at the end. No frozen cell is quoted.</summary>
    public static IEnumerable<string> InCsv(string frozen, string current)
    {
        var frozenRows = Array.ConvertAll(Lines(frozen), line => line.Split(','));
        var currentRows = Array.ConvertAll(Lines(current), line => line.Split(','));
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

    /// <summary>Each frozen line must still come, in order. Lines may be added, and padding may differ.</summary>
    public static IEnumerable<string> InLines(string frozen, string current)
    {
        var currentLines = Array.ConvertAll(Lines(current), WithoutPadding);
        var next = 0;
        foreach (var line in Lines(frozen))
        {
            var found = Array.IndexOf(currentLines, WithoutPadding(line), next);
            if (found < 0)
            {
                yield return $"The line '{line}' is gone";
            }

            next = Math.Max(next, found + 1);
        }
    }

    private static string WithoutPadding(string line) =>
        string.Join(' ', line.Split(' ', StringSplitOptions.RemoveEmptyEntries));

    private static bool CellsAgree(string column, string frozen, string? current) =>
        frozen == current
        || (IsNumber(frozen, out var was) && IsNumber(current, out var now) && Figures.Agree(column, was, now));

    private static bool IsNumber(string? cell, out double value) =>
        double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out value);
}
