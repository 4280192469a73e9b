namespace StreamSurvey.Readings;

/// <summary>The lines above a header, which may state a file's meter, unit and step.</summary>
internal sealed class Titles(IReadOnlyList<string[]> lines)
{
    public IEnumerable<string> Cells => lines.SelectMany(cells => cells);

    public IEnumerable<string> Lines => lines.Select(cells => string.Join(' ', cells));

    /// <summary>Each line's text over a column. A cell stands over the empty ones to its right.</summary>
    public IEnumerable<string> Over(int column) =>
        lines.Select(cells => cells.Take(column + 1).LastOrDefault(cell => cell.Length > 0)).OfType<string>();

    /// <summary>
    /// What the titles give for some labels: the text after a label's colon, the cell to its right, or else the cell
    /// below it, where a line of labels stands over a line of values.
    /// </summary>
    public IEnumerable<Fact> Find(Func<string, bool> isLabel)
    {
        for (var line = 0; line < lines.Count; line++)
        {
            var cells = lines[line];
            var below = line + 1 < lines.Count ? lines[line + 1] : [];
            var isLineOfLabels =
                cells.Length > 2 && below.Length > 1 && !cells.Any(cell => cell.Any(char.IsAsciiDigit));
            for (var column = 0; column < cells.Length; column++)
            {
                var parts = cells[column].Split([':', '='], 2, StringSplitOptions.TrimEntries);
                if (!isLabel(parts[0]))
                {
                    continue;
                }

                string?[] places =
                [
                    parts.ElementAtOrDefault(1),
                    isLineOfLabels ? null : cells.ElementAtOrDefault(column + 1),
                    isLineOfLabels || cells.Length == below.Length ? below.ElementAtOrDefault(column) : null,
                ];
                foreach (var value in places.Where(value => !string.IsNullOrEmpty(value)))
                {
                    yield return new Fact(parts[0], value!);
                }
            }
        }
    }

    internal sealed record Fact(string Label, string Value);
}
