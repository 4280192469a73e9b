using System.Globalization;
using System.Text.Json.Nodes;
using StreamSurvey.Contracts;
using StreamSurvey.Readings;

namespace StreamSurvey.Surveys;

/// <summary>Turns a drawn sample into its CSV file and its keys, for the first wave and for later ones.</summary>
internal static class SampleWriter
{
    /// <summary>Refuses columns of domains or totals that a sample's file could not tell from its others.</summary>
    public static void CheckColumns(DesignChoice choice)
    {
        string OptionOf(string column) => choice.Domains.Contains(column) ? "--domain" : $"--{choice.Totals!.Key}";

        var columns = choice.Domains.Union(choice.Totals?.Columns ?? []).ToList();
        foreach (var column in columns.Where(column => column != choice.Strata || !IsNamedStratum(column)))
        {
            if (ColumnKey(column) is "meter" or "pi" or "weight" or "size" or "stratum" or "strata")
            {
                throw new InputException(
                    $"{OptionOf(column)}: {UserText.Quote(column)} has a meaning of its own in "
                    + $"{SurveyFolderWriter.SampleName}. Rename that column of the frame.");
            }
        }

        if (columns.GroupBy(ColumnKey).FirstOrDefault(names => names.Count() > 1) is { } alike)
        {
            throw new InputException(
                $"{OptionOf(alike.Last())}: {UserText.Some(alike)} name the same column. Give it once.");
        }
    }

    public static IEnumerable<string> Lines(DrawnSample drawn)
    {
        var frame = drawn.Frame;
        var choice = drawn.Choice;
        List<(string Name, Func<int, string> Cell)> columns =
        [
            ("meter", k => SpreadsheetText.Of(frame.Meters[k])),
            ("pi", k => drawn.Plan.Probabilities[k].ToString("R", CultureInfo.InvariantCulture)),
        ];
        if (choice.Strata is { } strata)
        {
            columns.Add(("stratum", k => SpreadsheetText.Of(frame.Columns[strata][k])));
        }

        if (HasSizes(drawn))
        {
            columns.Add(("size", k => frame.Sizes[k].ToString("R", CultureInfo.InvariantCulture)));
        }

        foreach (var domain in choice.Domains.Where(column => choice.Strata is null || !IsNamedStratum(column)))
        {
            columns.Add((SpreadsheetText.Of(domain), k => SpreadsheetText.Of(frame.Columns[domain][k])));
        }

        foreach (var name in (choice.Totals?.Columns ?? []).Except(choice.Domains))
        {
            if (choice.Strata is null || !IsNamedStratum(name))
            {
                columns.Add((SpreadsheetText.Of(name), choice.Totals!.CellsOf(frame, name)));
            }
        }

        return RowOrder(drawn)
            .Select(k => string.Join(',', columns.Select(column => column.Cell(k))))
            .Prepend(string.Join(',', columns.Select(column => column.Name)));
    }

    /// <summary>Adds the keys that describe the sample and its population to a survey or a wave.</summary>
    public static void AddKeys(JsonObject owner, DrawnSample drawn, string sampleName)
    {
        var dPi = drawn.Plan.DPi;
        owner["populationSize"] = drawn.Frame.Meters.Length;
        owner["sample"] = sampleName;
        var columns = drawn.Choice.Domains.Concat(drawn.Choice.Totals?.Columns ?? []);
        if (columns.Select(ColumnKey).Intersect(ClusterKeys.UsualColumns).Any())
        {
            owner[ClusterKeys.Cluster] = false;
        }

        owner["dPi"] = drawn.Choice.Strata is null
            ? dPi[""]
            : new JsonObject(dPi.Select(stratum => KeyValuePair.Create(stratum.Key, (JsonNode?)stratum.Value)));
        foreach (var (column, value, members) in drawn.Domains)
        {
            var totals = new JsonObject { ["meters"] = members.Length };
            if (HasSizes(drawn))
            {
                totals["size"] = members.Sum(k => drawn.Frame.Sizes[k]);
            }

            var domains = owner["domains"] ??= new JsonObject();
            (domains[column] ??= new JsonObject())[value] = totals;
        }

        if (drawn.Choice.Totals is { } known)
        {
            owner[known.Key] = known.TotalsOf(drawn.Frame);
        }
    }

    /// <summary>Refuses an id that did not come back unchanged from the written file.</summary>
    public static void CheckIds(DrawnSample drawn, Sample readBack)
    {
        var ids = drawn.Members.Select(k => drawn.Frame.Meters[k]);
        if (ids.Except(readBack.Meters).FirstOrDefault() is { } changed)
        {
            throw new InputException(
                $"The id {UserText.Quote(changed)} cannot be kept unchanged in a sample's file. Rename that meter.");
        }
    }

    /// <summary>The frame's order, except that a last row which would pass for a row of totals goes first.</summary>
    private static int[] RowOrder(DrawnSample drawn)
    {
        var members = drawn.Members;
        var probabilities = members.Select(k => drawn.Plan.Probabilities[k]).ToList();
        return MeterTable.EndsInTotal(drawn.Frame.Meters[members[^1]], probabilities)
            ? [members[^1], .. members[..^1]]
            : members;
    }

    /// <summary>A column's name without the case and punctuation that a reader ignores.</summary>
    private static string ColumnKey(string column) =>
        ColumnNames.Words(column) is [_, ..] words ? string.Concat(words) : column;

    private static bool IsNamedStratum(string column) => column.Equals("stratum", StringComparison.OrdinalIgnoreCase);

    /// <summary>Only simple random sampling can draw nothing but zero sizes, which predict nothing.</summary>
    private static bool HasSizes(DrawnSample drawn) => drawn.Members.Any(k => drawn.Frame.Sizes[k] > 0);
}
