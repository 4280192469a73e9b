using StreamSurvey.BandPublisher;
using StreamSurvey.Contracts;
using StreamSurvey.Estimator;

namespace StreamSurvey.Cli;

/// <summary>
/// Finds when the alerts of one window began. That depends on the bands as they then were, so it judges the window at
/// each of its last moves, as a stream would. It goes back only as far as the alerts do.
/// </summary>
/// <param name="survey">The survey.</param>
/// <param name="rollAgain">Rolls a survey's window up to the same end, and shows it after each move.</param>
internal sealed class AlertStarts(Survey survey, Action<Survey, Action<SurveyWindow>> rollAgain)
{
    /// <summary>Each try looks back so many times further, and the first one by twice as many slots.</summary>
    private const int Growth = 8;

    private const int FewestReplicates = 200;

    /// <param name="alerts">Those that fire in the window, judged with no past.</param>
    /// <param name="end">The slot after the window's last.</param>
    public IReadOnlyList<AlertMessage> Date(IReadOnlyList<AlertMessage> alerts, Slot end)
    {
        var starts = new Dictionary<AlertMessage, DateTime?>();
        for (long back = 2 * Growth; alerts.Where(IsUndated).ToList() is [_, ..] undated; back *= Growth)
        {
            var replayed = Replay(undated, Slot.Max(end - back, default));
            foreach (var alert in undated)
            {
                var found = replayed.FirstOrDefault(each => each.Domain == alert.Domain && each.Rule == alert.Rule);
                if (found?.Since != DateTime.MinValue)
                {
                    starts[alert] = found is { IsFiring: true } ? found.Since : alert.Since;
                }
            }
        }

        return [.. alerts.Select(alert => alert with { Since = starts.GetValueOrDefault(alert, alert.Since) })];

        // These two read their start off the readings.
        bool IsUndated(AlertMessage alert) => !starts.ContainsKey(alert)
            && (alert.Rule is not (AlertRule.Blackout or AlertRule.SilentDomain) || RuleOf(alert) is not null);
    }

    private AlertRule? RuleOf(AlertMessage alert) => survey.Alerts.FirstOrDefault(rule => rule.Name == alert.Rule);

    /// <summary>
    /// The rules' states after judging from a slot on. If any move came before it, the alerts start out as firing since
    /// <see cref="DateTime.MinValue"/>, and those that keep that start began before the slot.
    /// </summary>
    private IReadOnlyList<AlertMessage> Replay(List<AlertMessage> alerts, Slot from)
    {
        var readsBand = alerts.Exists(alert => RuleOf(alert) is { Anomaly: null });
        var lean = survey with { Periods = [], Replicates = readsBand ? survey.Replicates : FewestReplicates };
        var assumed = alerts.ConvertAll(
            alert => alert with { Time = DateTime.UnixEpoch, Since = DateTime.MinValue, WindowEnd = null });
        var hasPast = false;
        AlertBook? book = null;
        rollAgain(lean, window =>
        {
            if (window.Ledger.End <= from)
            {
                hasPast = true;
                return;
            }

            book ??= new(lean, hasPast ? assumed : []);
            book.Judge(window.Estimate(), revision: 0);
        });
        return book!.Latest;
    }
}
