using StreamSurvey.Cli;
using StreamSurvey.Contracts;
using StreamSurvey.Surveys;
using static StreamSurvey.Alerts.FleetTrial;

namespace StreamSurvey.Alerts;

/// <summary>Counts the alerts that a survey's long record starts after its third day, for each fleet.</summary>
internal static class FleetAlertStudy
{
    /// <param name="regions">Into how many domains the meters are dealt.</param>
    /// <param name="surveyPath">The survey.</param>
    /// <param name="files">Its readings, from a midnight on.</param>
    public static void Run(int regions, string surveyPath, string[] files)
    {
        string[] settings = ["replicates=200", """alerts=[{"name":"anomaly","anomaly":4.5}]"""];
        var survey = SurveyLoader.Load(surveyPath, settings);
        var meters = Enumerable.Range(0, survey.Sample.Count).ToArray();
        survey = survey with
        {
            Domains =
            [
                .. Enumerable.Range(0, regions).Select(region => new DomainDefinition(
                    $"region={region}", Array.FindAll(meters, meter => meter % regions == region))),
            ],
        };
        var frame = new Frame(survey.Sample.Meters, new double[meters.Length], new Dictionary<string, string[]>());
        var (first, rows) = PopulationReader.Read(frame, files, survey, TextWriter.Null);
        var nightRanks = FleetMix.NightRanks(rows[..(7 * Day)]);
        foreach (var fleet in FleetMix.All)
        {
            var counts = new FleetTrial(survey, first, rows) { IsDaily = fleet.Pick(nightRanks, new(1)) }.Alerts()
                .Where(alert => alert.IsFiring && alert.WindowEnd > survey.Grid.StartOf(first + (3 * Day)))
                .CountBy(alert => $"{alert.Rule} on {(alert.Domain == DomainDefinition.All ? "all" : "regions")}")
                .OrderBy(count => count.Key);
            Console.WriteLine($"{fleet}: {string.Join(", ", counts.Select(count => $"{count.Value} {count.Key}"))}");
        }
    }
}
