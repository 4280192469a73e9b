using System.Text.Encodings.Web;
using System.Text.Json;
using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>
/// Guesses what channels measure from their names. A guess is only ever offered, as a setting to check.
/// </summary>
internal static class ChannelNames
{
    private const string ColumnWords = " channel register type direction flow suffix tariff kind stream measurement ";

    /// <summary>With one of these words, a column tells a correction from what it corrects.</summary>
    private const string CorrectionWords = " version rev revision sequence seq batch run row line index offset file "
        + "source message msg event request trace correlation job upload at time timestamp ts date ";

    private static readonly string[] ExportStems =
    [
        "export", "inject", "feedin", "teruglever", "einspeis", "immess", "vertid", "generat", "product", "received",
        "return",
    ];

    /// <summary>
    /// Besides words, it knows NEM12's B1, the OBIS code 2.8.0, and Spain's "AS", for active energy out.
    /// </summary>
    public static bool SaysExport(string name)
    {
        var key = ColumnNames.Key(name);
        return Array.Exists(ExportStems, stem => key.Contains(stem, StringComparison.Ordinal))
            || key is ['b', >= '0' and <= '9'] or "askwh" or "out"
            || name is "A-" or "-A"
            || name.Contains("2.8.", StringComparison.Ordinal)
            || name.Contains("2.29.", StringComparison.Ordinal);
    }

    /// <summary>Whether a column's name suggests that its cells name channels.</summary>
    public static bool SaysChannel(string column) => ColumnNames.HasWord(column, ColumnWords);

    /// <summary>Whether a column that tells two rows apart may do so as channels, by its name.</summary>
    public static bool MayNameChannels(string column) =>
        SaysChannel(column) || !ColumnNames.HasWord(column, CorrectionWords);

    /// <summary>
    /// Whether a cell is a time or an amount. Those differ between two rows too, but name no channel.
    /// </summary>
    public static bool IsMeasure(string cell) =>
        !cell.All(char.IsAsciiDigit)
        && (new NumberReader(null, pointIsUsual: true).TryRead(cell, out _) || StampScanner.TryRead(cell, out _));

    /// <summary>An <c>input.channel</c> for some names, as JSON. Gas and reactive energy are left out.</summary>
    /// <param name="column">The column that holds the names; null where they are value columns.</param>
    /// <param name="names">Distinct.</param>
    public static string Setting(string? column, IEnumerable<string> names)
    {
        var active = names.Where(IsActiveEnergy).ToList();
        List<string> parts = column is null ? [] : [$"\"column\": {Json(column)}"];
        foreach (var isExport in (bool[])[false, true])
        {
            if (active.FindAll(name => SaysExport(name) == isExport) is [_, ..] listed)
            {
                parts.Add($"\"{(isExport ? "export" : "import")}\": [{string.Join(", ", listed.Select(Json))}]");
            }
        }

        return $"{{{string.Join(", ", parts)}}}";
    }

    /// <summary>A name as a JSON string that is safe to print.</summary>
    public static string Json(string name) =>
        UserText.Escape($"\"{JsonEncodedText.Encode(name, JavaScriptEncoder.UnsafeRelaxedJsonEscaping)}\"");

    /// <summary>Whether nothing in a name shows it to be of gas or reactive energy.</summary>
    public static bool IsActiveEnergy(string name) =>
        name.Length > 0 && !UnitNames.IsForeign(name) && name is not ['Q' or 'K', >= '0' and <= '9'];
}
