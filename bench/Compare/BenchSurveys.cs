namespace StreamSurvey.Compare;

internal static class BenchSurveys
{
    public const int Meters = 1500;

    /// <summary>Writes a survey of the generated feed's meters, and returns its folder.</summary>
    /// <param name="tool">Has the scratch folder.</param>
    /// <param name="name">The survey's.</param>
    /// <param name="domains">How many it has beside <c>all</c>.</param>
    /// <param name="more">Further keys, each after a comma.</param>
    public static string WriteSurvey(this PackedTool tool, string name, int domains, string more = "")
    {
        var folder = Directory.CreateDirectory(Path.Combine(tool.Scratch, $"{name}-{domains}")).FullName;
        var rows = Feed.SurveyOf(Meters).Sample.Meters.Select((id, row) => $"{id},0.01,{row % Math.Max(1, domains)}");
        File.WriteAllLines(Path.Combine(folder, "sample.csv"), rows.Prepend("meter,pi,area"));
        more += domains > 0 ? """, "domains": { "area": {} }""" : "";
        File.WriteAllText(
            Path.Combine(folder, "survey.json"),
            $$"""{ "name": "{{name}}", "populationSize": 150000, "sample": "sample.csv"{{more}} }""");
        return folder;
    }
}
