using System.Globalization;
using System.Text.RegularExpressions;
using StreamSurvey.Contracts;

namespace StreamSurvey.Reports;

/// <summary>The cells of every CSV: UTC times, numbers that read back exactly, and text that stays text.</summary>
internal static partial class CsvCell
{
    public static string Time(DateTime? utc) =>
        utc is { } time ? time.ToString("s", CultureInfo.InvariantCulture) + "Z" : "";

    /// <summary>Empty where there is no finite value.</summary>
    public static string Number(double? value) =>
        value is { } number && double.IsFinite(number) ? number.ToString(CultureInfo.InvariantCulture) : "";

    /// <summary>A leading apostrophe keeps a spreadsheet from running the text as a formula.</summary>
    public static string Text(string text)
    {
        text = UserText.Escape(text);
        if (text.AsSpan().TrimStart() is ['=' or '+' or '-' or '@', ..])
        {
            text = "'" + text;
        }

        return text.AsSpan().ContainsAny(",;\"") ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;
    }

    /// <summary>
    /// A meter's id. The apostrophe also goes before one that a spreadsheet would alter by taking it for a number or
    /// a date: it drops the zeros of 007, and the last digits of an 18-digit EAN.
    /// </summary>
    public static string Id(string id) =>
        Text(NumberOrDate().IsMatch(id) && !ShortInteger().IsMatch(id) ? "'" + id : id);

    [GeneratedRegex(@"^[0-9.,:/ -]+([eE][+-]?[0-9]+)?%?$")]
    private static partial Regex NumberOrDate();

    /// <summary>From twelve digits on, Excel shows an integer with an exponent, and saves it so.</summary>
    [GeneratedRegex("^(0|[1-9][0-9]{0,10})$")]
    private static partial Regex ShortInteger();
}
