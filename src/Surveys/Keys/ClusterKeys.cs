using System.Text.Json.Nodes;
using StreamSurvey.Contracts;
using StreamSurvey.Readings;

namespace StreamSurvey.Surveys;

/// <summary>The key <c>cluster</c>, and the columns that are taken for clusters without it.</summary>
internal static class ClusterKeys
{
    public const string Cluster = "cluster";

    /// <summary>In order of preference, with no case or punctuation.</summary>
    public static readonly string[] UsualColumns = ["psu", "psuid", "cluster", "clusterid"];

    public static readonly Key<Wave>[] All =
    [
        new Key<Wave, string[]?>(Cluster, new ClusterType())
        {
            Help = "The sample's column of clusters, whose meters were drawn together. `false` says that all were "
                + "drawn singly.",
            SeeAlso = "[cluster samples](configuration.md#cluster-samples)",
            WhenAbsent = "`psu`, or a `cluster` that defines no domain",
            SampleColumns = entry => IsOff(entry) ? [] : [entry.Text],
            IsInherited = true,
            Set = (wave, labels) => wave with { Sample = wave.Sample with { Clusters = labels } },
        },
    ];

    /// <summary>The labels in the first of the usual columns that a sample has, or null.</summary>
    /// <param name="file">The sample, read with those columns.</param>
    /// <param name="named">The columns that keys name. Load research also calls a type of customer a cluster.</param>
    public static string[]? ByDefault(SampleFile file, IEnumerable<string> named) => UsualColumns
        .Where(column => column.StartsWith("psu", StringComparison.Ordinal)
            || !named.Any(name => ColumnNames.Key(name) == column))
        .Select(column => LabelsIn(file, column))
        .FirstOrDefault(labels => labels is not null);

    private static bool IsOff(Entry entry) => bool.TryParse(entry.Text, out var isOn) && !isOn;

    /// <summary>Null for a column that is absent, or empty in every row.</summary>
    private static string[]? LabelsIn(SampleFile file, string column) =>
        file.Columns.TryGetValue(column, out var labels) && Array.Exists(labels, label => label.Length > 0)
            ? labels
            : null;

    private sealed class ClusterType : KeyType<string[]?>
    {
        public override string Description => "a column's name, or false";

        public override JsonObject Schema() =>
            new() { ["anyOf"] = new JsonArray(new TextType().Schema(), new JsonObject { ["const"] = false }) };

        protected override bool TryParse(Entry entry, out string[]? value)
        {
            var file = entry.Scope.SampleFile!;
            value = IsOff(entry) ? null : LabelsIn(file, entry.Text);
            if (!IsOff(entry) && !file.Columns.ContainsKey(entry.Text))
            {
                entry.Refuse(
                    $"{file.Name} has no column {UserText.Quote(entry.Text)}. Name its column of clusters, or write "
                    + $"false if its meters were drawn singly.{UserText.Suggest(entry.Text, file.Header)}");
            }

            return true;
        }
    }
}
