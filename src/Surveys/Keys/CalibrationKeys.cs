using StreamSurvey.Contracts;
using StreamSurvey.Readings;
using StreamSurvey.Statistics;

namespace StreamSurvey.Surveys;

/// <summary>
/// The keys <c>calibrate</c> and <c>ratio</c>. Totals belong to one wave's population, so no wave inherits them.
/// </summary>
internal static class CalibrationKeys
{
    public const string Calibrate = "calibrate";
    public const string Ratio = "ratio";

    /// <summary>Each total costs a pass over the sample in every slot.</summary>
    public const int MostTotals = 200;

    private static readonly KeyType<ColumnTotal> _total =
        new NumberType("a total") { Least = -1e30, Most = 1e30 }.Select((_, total) => new ColumnTotal(total));

    private static readonly KeyType<ColumnTotal> _counts =
        new MapType<double>(new NumberType("a number of meters") { Least = 0, Most = SampleKeys.LargestPopulation })
            .Select((_, counts) => new ColumnTotal(Counts: counts));

    public static readonly Key<Wave>[] All =
    [
        new Key<Wave, KnownTotals?>(
            Calibrate, new MapType<ColumnTotal>(new EitherType<ColumnTotal>(_total, _counts)).Select(Define))
        {
            Help = "Known totals of the population, which the weights are adjusted to reproduce. For a column of the "
                + "sample, give its sum, or the number of meters in each of its categories.",
            SeeAlso = "[calibration](precision.md#calibration-and-the-ratio)",
            SampleColumns = ColumnsOf,
            Set = (wave, totals) => wave with { Totals = totals },
        },
        new Key<Wave, KnownTotals?>(Ratio, new MapType<ColumnTotal>(_total).Select(Define))
        {
            Help = "The population's known total of one column of the sample. All weights are scaled alike to "
                + "reproduce it.",
            SeeAlso = "[the ratio](precision.md#calibration-and-the-ratio)",
            SampleColumns = ColumnsOf,
            Set = (wave, totals) => wave with { Totals = totals },
            Check = CheckRatio,
        },
    ];

    /// <summary>The key that states a wave's totals. It is not given if the wave has neither.</summary>
    public static Entry EntryOf(Entry wave) => wave[Ratio].IsGiven ? wave[Ratio] : wave[Calibrate];

    private static IEnumerable<string> ColumnsOf(Entry entry) =>
        entry.Kind == SettingKind.Object ? entry.Children().Select(column => column.Name) : [];

    private static void CheckRatio(Entry entry, Wave wave)
    {
        if (entry.IsGiven && entry.Sibling(Calibrate).IsGiven)
        {
            entry.Refuse("calibrate is given too, and each sets the weights. Keep one.");
        }
        else if (entry.Kind == SettingKind.Object && entry.Children().Count != 1)
        {
            entry.Refuse("""it needs exactly one column, like {"size": 1067.4}. For several, use calibrate.""");
        }
    }

    private static KnownTotals? Define(Entry entry, IReadOnlyList<Member<ColumnTotal>> columns)
    {
        if (columns.Sum(column => column.Value.Counts?.Count ?? 1) is > MostTotals and var count)
        {
            entry.Refuse($"it has {count} totals, and the limit is {MostTotals}. Merge some categories.");
            return null;
        }

        List<CalibrationVariable> variables = [];
        var file = entry.Scope.SampleFile!;
        foreach (var column in columns)
        {
            if (!file.Columns.TryGetValue(column.Name, out var cells))
            {
                column.Entry.Refuse($"{file.Name} has no such column.{UserText.Suggest(column.Name, file.Header)}");
            }
            else if (column.Value.Counts is { } counts)
            {
                CheckCategories(column.Entry, counts, cells);
                variables.AddRange(
                    counts.Where(category => category.Value > 0).Select(category => new CalibrationVariable(
                    UserText.Plain(DomainName.Of(column.Name, category.Name)),
                    Array.ConvertAll(cells, cell => cell == category.Name ? 1.0 : 0),
                    category.Value)));
            }
            else
            {
                variables.Add(new(UserText.Plain(column.Name), NumbersOf(column.Entry, cells), column.Value.Sum));
            }
        }

        return variables.Count == 0 ? null : new(variables, IsRatio: entry.Name == Ratio);
    }

    private static double[] NumbersOf(Entry column, string[] cells)
    {
        var file = column.Scope.SampleFile!;
        if (ColumnNames.Named([column.Name], "size").Length > 0 && file.Sample.Sizes is { } sizes)
        {
            return sizes;
        }

        var numbers = NumberColumn.Of(cells, file.PointIsUsual);
        if (numbers.Fault is { } fault)
        {
            var remedy = column.Parent!.Name == Ratio
                ? "Choose a column of numbers."
                : """Give every meter one or, for categories, count each like {"Std": 3422, "ToU": 851}.""";
            column.Refuse($"{file.Name} has {UserText.Quote(fault)} in this column, which is not a number. {remedy}");
        }
        else if (numbers.Doubt is { } doubt)
        {
            column.Refuse(
                $"nothing in {file.Name} shows whether the mark in {UserText.Quote(doubt)} is a decimal mark. "
                + "Save the file with commas between cells, decimal points and no thousands separators.");
        }

        return numbers.Values;
    }

    /// <summary>The mean divides by the population's size, so counts with another sum would scale it.</summary>
    private static void CheckCategories(Entry column, IReadOnlyList<Member<double>> counts, string[] cells)
    {
        const double RoundingAllowance = 0.001;
        var scope = column.Scope;
        var faults = scope.Problems.Count;
        var sampled = cells.CountBy(cell => cell).ToDictionary();
        foreach (var category in counts)
        {
            var meters = sampled.GetValueOrDefault(category.Name);
            if (meters == 0 && category.Value > 0)
            {
                category.Entry.Refuse(
                    "no sampled meter is in this category, so no weights can give its total. "
                    + $"Merge it with another category.{UserText.Suggest(category.Name, sampled.Keys)}");
            }
            else if (category.Value < meters)
            {
                category.Entry.Refuse(
                    $"the sample alone has {UserText.Count(meters, "such meter")}. "
                    + "Give the population's number of meters, not a share.");
            }
        }

        var unlisted = sampled.Keys.Except(column.Children().Select(category => category.Name)).ToList();
        var sum = counts.Sum(category => category.Value);
        if (unlisted.Count > 0)
        {
            column.Refuse(
                $"{scope.SampleFile!.Name} has {UserText.Some(unlisted)} in this column, with no total here. "
                + "Put every meter in a category, and count every category.");
        }
        else if (scope.Problems.Count == faults && counts.Count == column.Children().Count && scope.PopulationSize > 0
            && Math.Abs(sum - scope.PopulationSize) > RoundingAllowance * scope.PopulationSize)
        {
            column.Refuse(
                $"its categories add up to {UserText.Count((long)Math.Round(sum), "meter")}, and populationSize is "
                + $"{UserText.Number(scope.PopulationSize)}. Count both in the same frame.");
        }
    }

    /// <summary>A column's sum or, if it holds categories, their counts.</summary>
    private sealed record ColumnTotal(double Sum = 0, IReadOnlyList<Member<double>>? Counts = null);
}
