using StreamSurvey.BandPublisher;
using StreamSurvey.Contracts;
using StreamSurvey.Estimator;
using StreamSurvey.Statistics;
using StreamSurvey.Surveys;

namespace StreamSurvey.Alerts;

/// <summary>One sample, rolled through week 3 by the production window and alert rules.</summary>
/// <param name="frame">The population's meters.</param>
/// <param name="plan">The design.</param>
/// <param name="seed">Fixes the sample and the band.</param>
/// <param name="population">Three weeks, by slot and meter.</param>
/// <param name="scale">The factor on each slot of week 3.</param>
internal sealed class AlertTrial(
    Frame frame, SamplingPlan plan, int seed, double[][] population, Func<int, double> scale)
{
    public const int Week = 336;

    /// <summary>
    /// For each tolerance, how many slots after <paramref name="from"/> its rule first fires; null if it never does.
    /// </summary>
    /// <param name="historyFrom">The first slot that the stream has seen.</param>
    /// <param name="from">The first slot of week 3 to judge.</param>
    /// <param name="to">The slot of week 3 after the last.</param>
    /// <param name="tolerances">One rule each.</param>
    public int?[] FirstAlerts(int historyFrom, int from, int to, double[] tolerances)
    {
        var members = plan.Draw(seed);
        var survey = new Survey
        {
            Name = "trial",
            PopulationSize = frame.Meters.Length,
            Sample = new(
                [.. members.Select(k => frame.Meters[k])], [.. members.Select(k => plan.Probabilities[k])],
                Sizes: [.. members.Select(k => frame.Sizes[k])]),
            Seed = seed,
            Replicates = 1000,
            Alerts =
            [
                .. tolerances.Select((tolerance, index) =>
                    new AlertRule { Name = $"{index}", Change = SurveySettings.Week, Tolerance = tolerance }),
            ],
        };
        var window = new SurveyWindow(survey);
        var book = new AlertBook(survey, []);
        var delays = new int?[tolerances.Length];
        for (var slot = historyFrom; slot < (2 * Week) + to && Array.IndexOf(delays, null) >= 0; slot++)
        {
            var index = slot - (2 * Week);
            var factor = index >= 0 ? scale(index) : 1;
            for (var meter = 0; meter < members.Length; meter++)
            {
                window.Ledger.TryPut(
                    new(new(meter, new(slot * 1800L), 1800, population[slot][members[meter]] * factor), default),
                    default,
                    []);
            }

            if (index >= from)
            {
                window.MoveTo(new(slot + 1));
                var alerts = book.Judge(window.Estimate(), revision: 0);
                foreach (var alert in alerts.Where(alert => !AlertRule.BuiltIn.Contains(alert.Rule)))
                {
                    delays[int.Parse(alert.Rule, null)] ??= index - from;
                }
            }
        }

        return delays;
    }
}
