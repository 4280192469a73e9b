namespace StreamSurvey.Readings;

/// <summary>
/// Recognises columns by the names that utilities give them. Case, spaces, punctuation and accents do not count.
/// </summary>
internal static class ColumnNames
{
    public const int Absent = -1;

    private const string Accented = "àáâãäåçèéêëìíîïñòóôõöøùúûü";
    private const string Unaccented = "aaaaaaceeeeiiiinoooooouuuu";

    /// <summary>
    /// The words that may stand beside a unit in a value's name, as in <c>KWH/hh (per half hour)</c>.
    /// </summary>
    private const string ValueWords = " value consumption energy usage reading load demand power active import net "
        + "interval average hh per half hour in k h watt watts hours kilowatt ";

    /// <summary>
    /// The same in other languages, and for imports under other names. They count only where no name above does.
    /// </summary>
    private const string FurtherValueWords = " read volume quantity delivered imported consumed valeur consommation "
        + "consumo verbruik verbrauch waarde wert valor energie energia registado ativa activa attiva ae ";

    private const string TariffWords = " day night peak off offpeak shoulder controlled high low t1 t2 t3 ht nt ";

    /// <summary>Names with no unit, which count only where no name has one.</summary>
    private const string BareValueNames =
        " readvalue readingvalue volume quantity valeur consommation consumo verbruik verbrauch waarde wert ";

    /// <summary>From the surest names to the vaguest. Two columns in the best group that matches are a tie.</summary>
    private static readonly string[] MeterNames =
    [
        " meter ",
        " meterid lclid mprn mpan mpxn nmi icp esiid ean cups meternumber meterno meterpoint meterpointid ",
        " meterserial meterserialnumber ",
        " household householdid customer customerid deviceid siteid servicepoint servicepointid usagepoint "
        + "serialnumber ",
        " id ",
        " mpancore eancode codeean prm identifiantprm pdl pod cpe malo marktlokation zahlpunkt meteringpoint "
            + "meteringpointid contador compteur zahler zahlernummer ",
    ];

    public static int[] Meter(string[] header) => Best(header, MeterNames);

    /// <summary>
    /// The columns that could be the value. A bare <c>value</c> comes first, and any rival of it is refused later.
    /// </summary>
    public static int[] Value(string[] header)
    {
        var named = Where(header, name => IsValue(name, ValueWords));
        if (Best(header, [" value "]) is [_, ..] plain)
        {
            return plain;
        }

        if (named.Length > 0)
        {
            return named;
        }

        return Where(header, name => IsValue(name, ValueWords + FurtherValueWords)) is [_, ..] further
            ? further
            : Best(header, [BareValueNames]);
    }

    /// <summary>
    /// Whether a name beside the value's could as well be the value, or holds another tariff's share of it. A name such
    /// as <c>annual_kwh</c> does neither.
    /// </summary>
    public static bool IsRivalValue(string name) =>
        Key(name) == "value"
        || (Unit.InName(name) is { IsPower: false }
            && Array.Exists(
                [name, string.Join(' ', CamelWords(name))], each => IsValue(each, ValueWords + TariffWords)));

    /// <summary>Whether a text is the name of a meter's, a time's or a value's column.</summary>
    public static bool IsKnown(string name) =>
        Meter([name]).Length > 0 || TimeName.Of(name).Part != TimePart.None || Value([name]).Length > 0;

    /// <summary>The columns spelled exactly so, or else those that differ only in case and punctuation.</summary>
    public static int[] Named(string[] header, string name)
    {
        var key = Key(name);
        return Where(header, column => column == name.Trim()) is { Length: > 0 } exact
            ? exact
            : Where(header, column => key.Length > 0 && Key(column) == key);
    }

    /// <summary>A name's letters and digits, in lower case and without accents.</summary>
    public static string Key(string name) => string.Concat(Words(name));

    /// <summary>The runs of letters and digits in a name, in lower case and without accents.</summary>
    public static List<string> Words(string name)
    {
        List<string> words = [];
        for (int start = 0, end = 0; end <= name.Length; end++)
        {
            if (end == name.Length || !char.IsLetterOrDigit(name[end]))
            {
                if (end > start)
                {
                    words.Add(WithoutAccents(name[start..end].ToLowerInvariant()));
                }

                start = end + 1;
            }
        }

        return words;
    }

    /// <summary>As <see cref="Words"/>, but a capital after a small letter also starts a word.</summary>
    public static List<string> CamelWords(string name)
    {
        var spaced = new System.Text.StringBuilder();
        for (var i = 0; i < name.Length; i++)
        {
            spaced.Append(i > 0 && char.IsUpper(name[i]) && char.IsLower(name[i - 1]) ? " " : "").Append(name[i]);
        }

        return Words(spaced.ToString());
    }

    /// <summary>Whether a name has one of some words, which are listed between spaces.</summary>
    public static bool HasWord(string name, string words) =>
        CamelWords(name).Exists(word => words.Contains($" {word} ", StringComparison.Ordinal));

    /// <summary>Whether a whole name is one of some keys, which are listed between spaces.</summary>
    public static bool IsOneOf(string name, string keys) =>
        Key(name) is [_, ..] key && keys.Contains($" {key} ", StringComparison.Ordinal);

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
        var keys = Array.ConvertAll(header, name => Key(name) is [_, ..] key ? $" {key} " : "none");
        foreach (var group in groups)
        {
            if (Where(keys, key => group.Contains(key, StringComparison.Ordinal)) is { Length: > 0 } found)
            {
                return found;
            }
        }

        return [];
    }

    private static bool IsValue(string name, string allowedWords)
    {
        var words = Words(name);
        bool IsAllowed(string word) =>
            Unit.InName(word) is not null || allowedWords.Contains($" {word} ", StringComparison.Ordinal);

        // "Export_watts" is no more the value than "Export kWh" is.
        return string.Concat(words) is "consumption" or "energy" or "usage" or "reading"
            || (Unit.InName(name) is not null && words.TrueForAll(IsAllowed) && !ChannelNames.SaysExport(name));
    }

    private static string WithoutAccents(string word)
    {
        if (System.Text.Ascii.IsValid(word))
        {
            return word;
        }

        return string.Concat(
            word.Select(letter => Accented.IndexOf(letter) is >= 0 and var at ? Unaccented[at] : letter));
    }
}
