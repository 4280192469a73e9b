using StreamSurvey.Contracts;

namespace StreamSurvey.Reports;

/// <summary>
/// A curve in block characters. A column shows the highest of its slots, so that no peak is averaged away.
/// </summary>
internal static class TextChart
{
    private const int Rows = 6;
    private const int MostColumns = 68;
    private const string Eighths = " ▁▂▃▄▅▆▇█";

    /// <summary>
    /// The chart's lines, top first, and a last one with the labels of its two ends. None for a curve with no value.
    /// </summary>
    public static IEnumerable<string> Lines(Curve curve, string startLabel, string endLabel)
    {
        double?[] columns =
            [.. curve.Chunk(Math.Max(1, (curve.Length + MostColumns - 1) / MostColumns)).Select(slots => slots.Max())];
        if (columns.Max() is not { } highest || columns.Min() is not { } lowest)
        {
            yield break;
        }

        var bottom = Math.Min(0, lowest);
        var top = Math.Max(0, highest);
        var scale = Math.Max(top, -bottom);
        var topLabel = Figures.Number(top, scale);
        var bottomLabel = Figures.Number(bottom, scale);
        var margin = Math.Max(topLabel.Length, bottomLabel.Length);
        var stretch = MostColumns / columns.Length;

        // Any value gets at least a sliver, so that a blank column always means a gap.
        int Height(double value) =>
            scale == 0 ? 1 : Math.Max(1, (int)Math.Round((value - bottom) / (top - bottom) * Rows * 8));
        var heights = Array.ConvertAll(columns, column => column is { } value ? Height(value) : 0);
        for (var row = Rows - 1; row >= 0; row--)
        {
            var label = row switch
            {
                Rows - 1 => topLabel,
                0 => bottomLabel,
                _ => "",
            };
            var cells = string.Concat(
                heights.Select(height => new string(Eighths[Math.Clamp(height - (row * 8), 0, 8)], stretch)));
            yield return $"{label.PadLeft(margin)} {(label == "" ? '│' : '┤')}{cells}".TrimEnd();
        }

        var rest = Math.Max(0, (columns.Length * stretch) - startLabel.Length - 1);
        yield return $"{new string(' ', margin + 2)}{startLabel} {endLabel.PadLeft(rest)}";
    }
}
