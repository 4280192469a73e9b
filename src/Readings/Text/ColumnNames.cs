namespace StreamSurvey.Readings;

/// <summary>Recognises columns by the names that utilities give them. Case, spaces and punctuation do not count.</summary>
internal static class ColumnNames
{
    public const int Absent = -1;

    // Each list goes from the surest names to the vaguest. Two columns in the best group that matches are a tie.
    private static readonly string[] _meter =
    [
        " meter ",
        " meterid lclid mprn mpan mpxn nmi icp esiid ean cups meternumber meterno meterpoint meterpointid meterserial meterserialnumber ",
        " household householdid customer customerid deviceid siteid servicepoint servicepointid usagepoint serialnumber ",
        " id ",
    ];

    private static readonly string[] _time = [" time timestamp datetime tstp ts readingtime readtime readingdatetime readingtimestamp "];
    private static readonly string[] _start = [" start starttime startdatetime intervalstart periodstart from "];
    private static readonly string[] _end = [" end endtime enddatetime intervalend periodend intervalending to "];
    private static readonly string[] _date = [" date day readingdate readdate intervaldate settlementdate startdate "];

    /// <summary>The words that may stand beside a unit in the name of a value column, as in <c>KWH/hh (per half hour)</c>.</summary>
    private const string ValueWords =
        " value consumption energy usage reading load demand power active import net interval average hh per half hour in k h ";

    public static int[] Meter(string[] header) => Best(header, _meter);

    /// <summary>A column that names the other end of the interval is never taken.</summary>
    public static int[] Time(string[] header, bool endStamps) => Best(header, [.. endStamps ? _end : _start, .. _time, .. _date]);

    public static int[] Date(string[] header) => Best(header, _date);

    public static int[] Value(string[] header) =>
        Best(header, [" value "]) is { Length: > 0 } plain ? plain : Where(header, IsValue);

    /// <summary>Whether a text is the name of a meter's, a time's or a value's column.</summary>
    public static bool IsKnown(string name) => Best([name], [.. _meter, .. _time, .. _date, " value "]).Length > 0 || IsValue(name);

    /// <summary>Whether a time column's name gives its zone, as <c>timestamp (UTC)</c> does and <c>time (UTC+1)</c> does not.</summary>
    public static bool SaysUtc(string name) =>
        Words(name).Exists(word => word is "utc" or "gmt") && !name.AsSpan().ContainsAnyInRange('1', '9');

    /// <summary>The columns with a given name: those spelled exactly so, or else those that differ only in case and punctuation.</summary>
    public static int[] Named(string[] header, string name)
    {
        var key = string.Concat(Words(name));
        return Where(header, column => column == name.Trim()) is { Length: > 0 } exact
            ? exact
            : Where(header, column => key.Length > 0 && string.Concat(Words(column)) == key);
    }

    /// <summary>The runs of letters and digits in a name, in lower case.</summary>
    public static List<string> Words(string name)
    {
        List<string> words = [];
        for (int start = 0, end = 0; end <= name.Length; end++)
        {
            if (end == name.Length || !char.IsLetterOrDigit(name[end]))
            {
                if (end > start)
                {
                    words.Add(name[start..end].ToLowerInvariant());
                }

                start = end + 1;
            }
        }

        return words;
    }

    public static int[] Where(string[] header, Func<string, bool> matches)
    {
        List<int> found = [];
        for (var column = 0; column < header.Length; column++)
        {
            if (matches(header[column]))
            {
                found.Add(column);
            }
        }

        return [.. found];
    }

    private static int[] Best(string[] header, string[] groups)
    {
        // A zone in the name, as in "timestamp (UTC)", does not change the column's role.
        var keys = Array.ConvertAll(
            header, name => $" {string.Concat(Words(name).FindAll(word => word is not ("utc" or "gmt" or "local")))} ");
        foreach (var group in groups)
        {
            if (Where(keys, key => group.Contains(key, StringComparison.Ordinal)) is { Length: > 0 } found)
            {
                return found;
            }
        }

        return [];
    }

    private static bool IsValue(string name)
    {
        var words = Words(name);
        return string.Concat(words) is "consumption" or "energy" or "usage" or "reading"
            || (Unit.InName(name) is not null
                && words.TrueForAll(word => Unit.InName(word) is not null || ValueWords.Contains($" {word} ", StringComparison.Ordinal)));
    }
}
