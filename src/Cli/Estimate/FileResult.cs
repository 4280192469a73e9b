using StreamSurvey.BandPublisher;
using StreamSurvey.Contracts;
using StreamSurvey.Estimator;

namespace StreamSurvey.Cli;

/// <summary>
/// What <c>estimate</c> shows: the bands that the stream would publish, with the influential meters added.
/// </summary>
internal static class FileResult
{
    private const int InfluentialMeters = 5;

    /// <summary>Revisions are 0, and the alerts are those whose rule holds in this window.</summary>
    /// <param name="survey">The survey.</param>
    /// <param name="window">Has taken every reading.</param>
    /// <param name="doubts">About the files. Every band carries them first.</param>
    public static SurveyView View(Survey survey, SurveyWindow window, IReadOnlyList<Warning>? doubts = null)
    {
        var estimate = window.Estimate();
        estimate = estimate with { Warnings = [.. doubts ?? [], .. estimate.Warnings] };
        if (estimate.Domains[0].Band.Mean.Count == 0)
        {
            throw new InputException(
                $"No slot of the window that ends at {survey.Grid.StartOf(estimate.End):s}Z has enough readings for an "
                + "estimate. Check --end against the files' span, and that every stratum reports.");
        }

        var alerts = new AlertBook(survey, []);
        alerts.Judge(estimate, revision: 0);
        var domains = new DomainView[estimate.Domains.Count];
        for (var index = 0; index < domains.Length; index++)
        {
            var view = BandMessages.View(survey, estimate, estimate.Domains[index], revision: 0);
            domains[index] =
                view with { Band = view.Band with { Influential = window.Influential(index, InfluentialMeters) } };
        }

        return new()
        {
            Name = survey.Name,
            TimeZone = survey.TimeZone,
            State = SurveyState.File,
            Domains = domains,
            Populations = DomainPopulation.Of(survey),
            Panel = estimate.Panel,
            Alerts = alerts.Latest,
            Rules = alerts.Rules,
        };
    }
}
