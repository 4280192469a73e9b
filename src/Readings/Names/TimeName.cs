using System.Text.RegularExpressions;

namespace StreamSurvey.Readings;

/// <summary>What a column's name says of the time in it, as "From (date)" and "Hour Ending" do.</summary>
/// <param name="Part">Which part of a time it holds.</param>
/// <param name="Edge">Which edge of the interval it marks.</param>
/// <param name="IsCommon">Whether it is one of the commonest names, which outrank the others.</param>
internal readonly partial record struct TimeName(TimePart Part, StampEdge Edge, bool IsCommon = false)
{
    private const int LongestName = 40;

    private const string CommonNames = " time timestamp datetime tstp ts readingtime readtime readingdatetime "
        + "readingtimestamp start starttime startdatetime intervalstart periodstart from end endtime enddatetime "
        + "intervalend periodend intervalending to date day readingdate readdate intervaldate settlementdate "
        + "startdate ";

    /// <summary>
    /// A name is a time's only if it is made wholly of words about time. A zone in it changes nothing.
    /// </summary>
    public static TimeName Of(string name)
    {
        // InfluxDB's _start is that of the query, and the same in every row.
        if (name is [] or [>= '0' and <= '9', ..] or "_start")
        {
            return default;
        }

        var key = string.Concat(ColumnNames.Words(name).FindAll(word => word is not ("utc" or "gmt" or "local")));
        var words = key.Length > LongestName ? Match.Empty : TimeWords().Match(key);
        bool Has(string kind) => words.Groups[kind].Success;
        var edge = (Has("start"), Has("end")) switch
        {
            (true, false) => StampEdge.Start,
            (false, true) => StampEdge.End,
            _ => StampEdge.Unstated,
        };
        var part = key switch
        {
            _ when key == "ts" || Has("clock") => TimePart.Time,
            _ when Has("date") => TimePart.Date,
            _ when edge != StampEdge.Unstated => TimePart.Time,
            _ => Has("period") && !Has("start") ? TimePart.Period : TimePart.None,
        };
        return new TimeName(part, edge, CommonNames.Contains($" {key} ", StringComparison.Ordinal));
    }

    /// <summary>Whether any name, such as <c>data.measurementEnd</c>, says that its time ends the interval.</summary>
    public static bool SaysEnd(string name) =>
        Of(name).Edge == StampEdge.End
        || (ColumnNames.HasWord(name, " end ends ending until ")
            && !ColumnNames.HasWord(name, " start from device point user head front back "));

    /// <summary>
    /// Whether a name gives its zone, as <c>timestamp (UTC)</c> does and <c>time (UTC+1)</c> does not.
    /// </summary>
    public static bool SaysUtc(string name) =>
        ColumnNames.Words(name).Exists(word => word is "utc" or "gmt") && !name.AsSpan().ContainsAnyInRange('1', '9');

    [GeneratedRegex("^(?:(?<start>start|starting|begin|beginning|from|van|von|debut|inicio|desde)"
        + "|(?<end>end|ending|until|till|to|tot|bis|fin|fim|hasta|eind|einde|ende)"
        + "|(?<date>date|day|datum|fecha|data|dia|giorno|jour|dato)"
        + "|(?<clock>time|timestamp|tstp|tijd|tijdstip|zeit|uhrzeit|zeitstempel|zeitpunkt|horodate|heure|hora|ora|hour"
        + "|uur|stunde)|(?<period>period|periodo|periode|halfhour)"
        + "|interval|reading|read|settlement|trading|number|and|of|de|at)+$")]
    private static partial Regex TimeWords();
}

internal enum TimePart : byte
{
    None,

    /// <summary>A whole time, a time of day, or an hour's number.</summary>
    Time,

    /// <summary>A date, which may have a time of day after all.</summary>
    Date,

    /// <summary>A period's number within its day.</summary>
    Period,
}
