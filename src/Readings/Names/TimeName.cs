namespace StreamSurvey.Readings;

/// <summary>What a column's name says of the time in it, as "From (date)" and "Hour Ending" do.</summary>
/// <param name="Part">Which part of a time it holds.</param>
/// <param name="Edge">Which edge of the interval it marks.</param>
/// <param name="IsCommon">Whether it is one of the commonest names, which outrank the others.</param>
internal readonly record struct TimeName(TimePart Part, StampEdge Edge, bool IsCommon = false)
{
    private const int LongestName = 40;

    private const string CommonNames = " time timestamp datetime tstp ts readingtime readtime readingdatetime "
        + "readingtimestamp start starttime startdatetime intervalstart periodstart from end endtime enddatetime "
        + "intervalend periodend intervalending to date day readingdate readdate intervaldate settlementdate "
        + "startdate ";

    private static readonly (Words Kind, string[] List)[] Vocabulary =
    [
        (Words.Start, ["start", "starting", "begin", "beginning", "from", "van", "von", "debut", "inicio", "desde"]),
        (Words.End, ["end", "ending", "until", "till", "to"]),
        (Words.End, ["tot", "bis", "fin", "fim", "hasta", "eind", "einde", "ende"]),
        (Words.Date, ["date", "day", "datum", "fecha", "data", "dia", "giorno", "jour", "dato"]),
        (Words.Clock, ["time", "timestamp", "tstp", "tijd", "tijdstip", "zeit", "uhrzeit", "zeitstempel", "zeitpunkt"]),
        (Words.Clock, ["horodate", "heure", "hora", "ora", "hour", "uur", "stunde"]),
        (Words.Period, ["period", "periodo", "periode", "halfhour"]),
        (Words.None, ["interval", "reading", "read", "settlement", "trading", "number", "and", "of", "de", "at"]),
    ];

    [Flags]
    private enum Words
    {
        None = 0,
        Start = 1,
        End = 2,
        Date = 4,
        Clock = 8,
        Period = 16,
    }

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
        if (key.Length is 0 or > LongestName || (key == "ts" ? Words.Clock : Parse(key)) is not { } words)
        {
            return default;
        }

        var edge = (words & (Words.Start | Words.End)) switch
        {
            Words.Start => StampEdge.Start,
            Words.End => StampEdge.End,
            _ => StampEdge.Unstated,
        };
        var part = words switch
        {
            _ when key == "timeofday" || words.HasFlag(Words.Clock) => TimePart.Time,
            _ when words.HasFlag(Words.Date) => TimePart.Date,
            _ when edge != StampEdge.Unstated => TimePart.Time,
            Words.Period => TimePart.Period,
            _ => TimePart.None,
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

    /// <summary>The kinds of the words that a key is made of; null if it has any other text.</summary>
    private static Words? Parse(ReadOnlySpan<char> key)
    {
        if (key.IsEmpty)
        {
            return Words.None;
        }

        foreach (var (kind, list) in Vocabulary)
        {
            foreach (var word in list)
            {
                if (key.StartsWith(word, StringComparison.Ordinal) && Parse(key[word.Length..]) is { } rest)
                {
                    return kind | rest;
                }
            }
        }

        return null;
    }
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
