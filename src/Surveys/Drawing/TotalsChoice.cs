using System.Globalization;
using System.Text.Json.Nodes;
using StreamSurvey.Contracts;

namespace StreamSurvey.Surveys;

/// <summary>The frame's columns whose totals a drawn sample's weights are to reproduce.</summary>
/// <param name="Names">The columns, which may include <c>size</c>.</param>
/// <param name="IsRatio">Whether the one column is a ratio's.</param>
internal sealed record TotalsChoice(IReadOnlyList<string> Names, bool IsRatio)
{
    private const string Size = "size";

    /// <summary>
    /// The columns of categories, where an earlier wave has settled that. Otherwise they are those that hold more than
    /// numbers.
    /// </summary>
    public IReadOnlySet<string>? Categorical { get; init; }

    /// <summary>The columns to read and write besides the sizes.</summary>
    public IEnumerable<string> Columns => Names.Where(name => !IsSize(name));

    public string Key => IsRatio ? CalibrationKeys.Ratio : CalibrationKeys.Calibrate;

    /// <summary>The choice of the options <c>--calibrate</c> and <c>--ratio</c>. Null if neither is given.</summary>
    public static TotalsChoice? Of(string[] calibrate, string? ratio) => (calibrate, ratio) switch
    {
        ([], null) => null,
        ([], { } column) => new([column], IsRatio: true),
        (_, null) => new([.. calibrate.Distinct()], IsRatio: false),
        _ => throw new InputException("Give --calibrate or --ratio, not both: each sets the weights."),
    };

    /// <summary>The choice that a valid key states. Null if it states no totals.</summary>
    public static TotalsChoice? Of(Entry? entry) => entry?.Children() is not [_, ..] columns
        ? null
        : new([.. columns.Select(column => column.Name)], entry.Name == CalibrationKeys.Ratio)
        {
            Categorical = columns.Where(column => column.Kind == SettingKind.Object)
                .Select(column => column.Name)
                .ToHashSet(),
        };

    /// <summary>The value of <see cref="Key"/>.</summary>
    /// <exception cref="InputException">A column is neither numbers nor a few categories.</exception>
    public JsonObject TotalsOf(Frame frame)
    {
        var totals = new JsonObject();
        foreach (var name in Names)
        {
            totals[name] = NumbersOf(frame, name) is { } numbers ? numbers.Sum() : CountsOf(frame, name);
        }

        return totals;
    }

    /// <summary>Each meter's cell in a sample's file, by its index in the frame.</summary>
    public Func<int, string> CellsOf(Frame frame, string name) => NumbersOf(frame, name) is { } numbers
        ? k => numbers[k].ToString("R", CultureInfo.InvariantCulture)
        : k => SpreadsheetText.Of(frame.Columns[name][k]);

    private static bool IsSize(string name) => name.Equals(Size, StringComparison.OrdinalIgnoreCase);

    /// <summary>Null for a column of categories.</summary>
    private double[]? NumbersOf(Frame frame, string name)
    {
        if (IsSize(name) || Categorical?.Contains(name) == true)
        {
            return IsSize(name) ? frame.Sizes : null;
        }

        var numbers = NumberColumn.Of(frame.Columns[name], frame.PointIsUsual);
        if (numbers.Doubt is { } doubt)
        {
            throw Refusal(name, $"has {UserText.Quote(doubt)}, whose mark may separate thousands. Remove any that do.");
        }

        if (numbers.Fault is { } fault && (IsRatio || Categorical is not null))
        {
            throw Refusal(name, $"has {UserText.Quote(fault)}, which is not a number. Give every meter one.");
        }

        return numbers.Fault is null ? numbers.Values : null;
    }

    private JsonObject CountsOf(Frame frame, string name)
    {
        var cells = frame.Columns[name];
        if (Array.IndexOf(cells, "") is >= 0 and var row)
        {
            throw Refusal(name, $"is empty for meter {UserText.Quote(frame.Meters[row])}. Give every meter a value.");
        }

        var counts = cells.CountBy(cell => cell).OrderBy(category => category.Key, StringComparer.Ordinal).ToList();
        if (counts.Count > CalibrationKeys.MostTotals)
        {
            var reason = NumberColumn.Of(cells, frame.PointIsUsual).Fault is { } fault
                ? $", since {UserText.Quote(fault)} is not a number"
                : "";
            throw Refusal(
                name,
                $"has {UserText.Number(counts.Count)} categories{reason}. "
                + $"Choose a column of numbers, or of at most {CalibrationKeys.MostTotals} categories.");
        }

        return new(counts.Select(category => KeyValuePair.Create(category.Key, (JsonNode?)category.Value)));
    }

    private InputException Refusal(string name, string problem) =>
        new($"{Key}: the frame's column {UserText.Quote(name)} {problem}");
}
