using System.Text.RegularExpressions;
using StreamSurvey.Contracts;

namespace StreamSurvey.Cli;

/// <summary>A study for the terminal.</summary>
internal static partial class StudyText
{
    public static void Write(StudyReport report, TextWriter output)
    {
        var study = new StudyTables(report);
        foreach (var (name, text) in study.Facts())
        {
            output.WriteLine(UserText.Escape($"{name,-11} {text}"));
        }

        foreach (var table in study.Tables())
        {
            string[][] rows = [table.Header, .. table.Rows.Select(row => Array.ConvertAll(row, UserText.Escape))];
            int[] widths = [.. table.Header.Select((_, column) => rows.Max(row => row[column].Length))];
            string Padded(string cell, int column) =>
                column < table.Labels ? cell.PadRight(widths[column]) : cell.PadLeft(widths[column]);

            output.WriteLine();
            output.WriteLine(table.Title);
            var lines = rows.Select(row => string.Join("  ", row.Select(Padded)))
                .Append("")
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
