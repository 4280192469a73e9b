using System.Text.RegularExpressions;
using StreamSurvey.Contracts;

namespace StreamSurvey.Cli;

/// <summary>A study or a backtest, for the terminal.</summary>
internal static partial class StudyText
{
    public static void Write(StudyReport report, TextWriter output)
    {
        var study = new StudyTables(report);
        Write(study.Facts(), study.Tables(), output);
    }

    public static void Write(
        IEnumerable<(string Name, string Text)> facts, IEnumerable<StudyTable> tables, TextWriter output)
    {
        foreach (var (name, text) in facts)
        {
            output.WriteLine(UserText.Escape($"{name,-11} {text}"));
        }

        foreach (var table in tables)
        {
            string[][] rows = [table.Header, .. table.Rows.Select(row => Array.ConvertAll(row, UserText.Escape))];
            int[] widths = [.. table.Header.Select((_, column) => rows.Max(row => row[column].Length))];
            string Padded(string cell, int column) =>
                column < table.Labels ? cell.PadRight(widths[column]) : cell.PadLeft(widths[column]);

            output.WriteLine();
            output.WriteLine(table.Title);
            var lines = rows.Select(row => string.Join("  ", row.Select(Padded)))
                .Concat(table.Note.Length > 0 ? [""] : [])
                .Concat(Lines().Matches(table.Note).Select(line => line.Value));
            foreach (var line in lines)
            {
                output.WriteLine($"  {line}".TrimEnd());
            }
        }
    }

    [GeneratedRegex(@"\S.{0,85}(?=\s|$)")]
    private static partial Regex Lines();
}
