using System.Text.Json.Nodes;
using StreamSurvey.Contracts;
using StreamSurvey.Statistics;
using StreamSurvey.Surveys;

namespace StreamSurvey.Cli;

/// <summary>Draws the demo's survey, as <c>draw</c> and <c>redraw</c> would.</summary>
internal static class DemoSurvey
{
    private const int SampleSize = 1500;

    /// <summary>
    /// Writes the survey's folder, and loads it. <c>survey.json</c> appears last and whole, for a process that waits
    /// for it.
    /// </summary>
    public static Survey Draw(
        IDemoPopulation population, string folder, TimeSpan slotPace, IReadOnlyList<string> overrides)
    {
        var frame = population.Frame;
        var draft = Directory.CreateDirectory(Path.Combine(folder, "draft")).FullName;
        var choice = new DesignChoice(
            SamplingDesign.Cube, Floor: 0.5, Strata: null, Allocation: null, [.. frame.Columns.Keys], Seed: 1);
        var writer = new SurveyFolderWriter(draft, choice, replace: true);
        writer.Write(new DrawnSample(frame, choice, Math.Min(SampleSize, Math.Max(2, frame.Meters.Length / 2))));

        var definition = JsonNode.Parse(File.ReadAllText(writer.SurveyPath))!;
        definition["name"] = "demo";
        definition["staleAfter"] = $"{Math.Max(10, Math.Ceiling(3 * slotPace.TotalSeconds))}s";
        definition["census"] = new JsonObject { ["delay"] = "2d" };
        definition["alerts"] = JsonNode.Parse("""
            [
              { "name": "unusualLoad", "anomaly": 4.5 },
              { "name": "weekOnWeek", "domain": "all", "change": "7d", "tolerance": 0.1 }
            ]
            """);
        File.WriteAllText(writer.SurveyPath, definition.ToString());
        if (population is SyntheticPopulation generated)
        {
            DemoWave.Add(draft, generated);
        }

        foreach (var file in Directory.GetFiles(draft).OrderBy(file => file == writer.SurveyPath))
        {
            File.Move(file, Path.Combine(folder, Path.GetFileName(file)), overwrite: true);
        }

        Directory.Delete(draft);
        return SurveyLoader.Load(folder, overrides);
    }
}
