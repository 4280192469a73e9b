using System.Text.RegularExpressions;
using StreamSurvey.Readings;

namespace StreamSurvey.Surveys;

/// <summary>
/// Writes text as a CSV cell that a spreadsheet neither runs nor changes, and that <see cref="Cell.Clean"/> reads back.
/// </summary>
internal static partial class SpreadsheetText
{
    public static string Of(string text)
    {
        var isSafeBare = text.Length == 0 || (LeftAlone().IsMatch(text) && Cell.Clean(text).SequenceEqual(text));
        if (!isSafeBare)
        {
            return Quoted($"={Quoted(text)}");
        }

        return text.Any(",;|\t\"\r\n".Contains) ? Quoted(text) : text;
    }

    private static string Quoted(string text) => $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";

    /// <summary>
    /// A short whole number with no leading zero, or text that starts with a letter and is neither a truth value nor a
    /// date.
    /// </summary>
    [GeneratedRegex(
        @"^(?:[1-9][0-9]{0,10}\z|"
        + @"(?!(?:true|false)\z|(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)\p{L}*\W*[0-9])\p{L})",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex LeftAlone();
}
