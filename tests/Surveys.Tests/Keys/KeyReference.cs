using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace StreamSurvey.Surveys.Tests;

/// <summary>
/// Generates the survey's JSON Schema and the manual's tables of keys. A table stands between the comments
/// <c>keys PATH</c> and <c>end of keys</c>, and lists every key under its path that no other table does.
/// </summary>
internal static partial class KeyReference
{
    public static readonly string[] Pages =
        ["docs/configuration.md", "docs/input.md", "docs/alerts.md", "docs/waves.md"];

    private static readonly JsonSerializerOptions _json = new()
    {
        WriteIndented = true,
        NewLine = "\n",
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    public static string Schema()
    {
        var schema = SchemaParts.Object(SurveyKeys.Describe());
        schema.Insert(0, "$schema", "https://json-schema.org/draft/2020-12/schema");
        schema.Insert(1, "title", "StreamSurvey survey");
        schema.Insert(
            2,
            "description",
            "A survey.json in its plain form. The tool also takes comments, trailing commas, numbers as strings and "
            + "null for a default, and it checks the keys against the sample.");
        return schema.ToJsonString(_json) + "\n";
    }

    /// <summary>A page of the manual, with its tables made afresh.</summary>
    public static string Page(string page)
    {
        var tabled = Pages.SelectMany(other => Tables().Matches(Read(other))).Select(PathOf).ToHashSet();
        return Tables().Replace(
            Read(page),
            match => $"{match.Groups["start"]}\n{Table(PathOf(match), tabled)}{match.Groups["end"]}");
    }

    private static string Read(string page) => File.ReadAllText(Repository.File(page));

    private static string PathOf(Match table) => table.Groups["path"].Value;

    private static string Table(string path, HashSet<string> tabled)
    {
        var rows = Rows(SurveyKeys.Describe(), "", "", tabled).Where(row => row.Table == path).ToList();
        Assert.NotEmpty(rows);

        var table = new StringBuilder("| Key | Value | Default | Meaning |\n|---|---|---|---|\n");
        foreach (var row in rows)
        {
            var key = row.Described.Key;
            var help = key.SeeAlso is null ? key.Help : $"{key.Help} See {key.SeeAlso}";
            string[] cells = [$"`{row.Path}`", key.Type.Description, DefaultOf(row.Described), help.TrimEnd('.')];
            table.Append("| ").AppendJoin(" | ", cells).Append(" |\n");
        }

        var alternatives = rows.Select(row => row.Described.Key).Where(key => key.IsAlternative).Names();
        if (alternatives.Count > 0)
        {
            var series = Choices.Join(alternatives.ConvertAll(name => $"`{name}`"), "and");
            table.Append("\nGive exactly one of ").Append(series).Append(".\n");
        }

        return table.ToString();
    }

    private static IEnumerable<Row> Rows(
        IEnumerable<DescribedKey> keys, string prefix, string table, HashSet<string> tabled)
    {
        foreach (var described in keys)
        {
            var path = prefix + described.Key.Name;
            yield return new Row(table, path, described);

            var type = described.Key.Type;
            var nestedTable = tabled.Contains(path) ? path : table;
            foreach (var row in Rows(type.NestedKeys, $"{path}{type.PathToNestedKeys}.", nestedTable, tabled))
            {
                yield return row;
            }
        }
    }

    private static string DefaultOf(DescribedKey described) => described switch
    {
        { Key.Required: not null } => "required",
        { Default: JsonNode value } => $"`{value}`",
        _ => described.Key.WhenAbsent ?? "none",
    };

    [GeneratedRegex(@"(?<start><!-- keys ?(?<path>\S*) -->).*?(?<end><!-- end of keys -->)", RegexOptions.Singleline)]
    private static partial Regex Tables();

    private sealed record Row(string Table, string Path, DescribedKey Described);
}
