using System.Globalization;

namespace StreamSurvey.Reports;

/// <summary>Numbers and times as a person reads them. The page's format.js follows the same rules.</summary>
internal static class Figures
{
    /// <summary>
    /// A number with the decimals that show three digits of <paramref name="scale"/>, so that related figures line up.
    /// </summary>
    public static string Number(double value, double scale)
    {
        var decimals = scale == 0 ? 0 : Math.Clamp(2 - (int)Math.Floor(Math.Log10(Math.Abs(scale))), 0, 12);
        var text = value.ToString($"N{decimals}", CultureInfo.InvariantCulture);
        return text.AsSpan().ContainsAnyInRange('1', '9') ? text : text.TrimStart('-');
    }

    public static string Count(long count) => count.ToString("N0", CultureInfo.InvariantCulture);

    /// <summary>Never rounded up to 100%, which means all.</summary>
    public static string Percent(double share)
    {
        var rounded = Math.Floor((share * 1000) + 0.5);
        var thousandths = Math.Min(rounded, share < 1 ? 999 : int.MaxValue);
        return (thousandths / 10).ToString("0.#", CultureInfo.InvariantCulture) + "%";
    }

    public static string Time(DateTime local) => local.ToString("ddd d MMM yyyy HH:mm", CultureInfo.InvariantCulture);

    public static string Span(int seconds) => seconds switch
    {
        _ when seconds % 3600 == 0 => $"{seconds / 3600} h",
        _ when seconds % 60 == 0 => $"{seconds / 60} min",
        _ => $"{seconds} s",
    };
}
