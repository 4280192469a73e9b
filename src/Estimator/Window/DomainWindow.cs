using StreamSurvey.Contracts;
using StreamSurvey.Statistics;

namespace StreamSurvey.Estimator;

/// <summary>
/// One domain's estimators, for its level and its watched changes, and what it keeps of the slots that have left the
/// window: last week's means, its baselines and its open periods.
/// </summary>
internal sealed class DomainWindow
{
    private readonly int _windowSlots;
    private readonly Lag _week;

    /// <summary>By the lag's length in slots.</summary>
    private readonly Dictionary<int, (Lag Lag, RollingEstimator Estimator)> _changes = [];
    private readonly Dictionary<Slot, double> _pastMeans = [];
    private readonly DomainBaselines _baselines;
    private readonly PeriodSums[] _periods;

    /// <summary>Empty until it first moves.</summary>
    private SlotRange _window;

    /// <param name="survey">The survey.</param>
    /// <param name="name">The domain.</param>
    /// <param name="first">The earliest wave that the window will cover.</param>
    public DomainWindow(SurveySettings survey, string name, WaveInputs first)
    {
        var calendar = new LocalCalendar(survey);
        var rules = survey.Alerts.Where(rule => rule.Watches(name)).ToList();
        Name = name;
        Level = new(first.ToSample(name, lag: null));
        _windowSlots = survey.WindowSlots;
        _week = new(survey, calendar, SurveySettings.Week);
        _baselines = new(rules.Select(rule => rule.Anomaly).OfType<double>(), calendar, Level);
        _periods = [.. survey.Periods.Select(period => new PeriodSums(period, calendar, Level))];
        foreach (var span in rules.Select(rule => rule.Change).OfType<TimeSpan>().Distinct())
        {
            var lag = new Lag(survey, calendar, span);
            _changes[survey.Grid.SlotsIn(span)] = (lag, new(first.ToSample(name, lag)));
        }
    }

    public string Name { get; }

    public RollingEstimator Level { get; }

    /// <summary>Call it in time order, before the window moves into the wave.</summary>
    public void AddWave(WaveInputs wave)
    {
        Level.AddWave(wave.ToSample(Name, lag: null));
        foreach (var (lag, change) in _changes.Values)
        {
            change.AddWave(wave.ToSample(Name, lag));
        }
    }

    public void Invalidate(Slot slot)
    {
        Level.Invalidate(slot.Number);
        foreach (var (lag, change) in _changes.Values)
        {
            change.Invalidate(slot.Number);
            var paired = lag.Around(slot);
            for (var later = paired.Start; later < paired.End; later++)
            {
                if (lag.Before(later) == slot)
                {
                    change.Invalidate(later.Number);
                }
            }
        }
    }

    /// <summary>Call it while the ledger still holds the slots that leave.</summary>
    public void MoveTo(Slot end)
    {
        var window = new SlotRange(end - _windowSlots, end);
        for (var slot = _window.Start; slot < Slot.Min(window.Start, _window.End); slot++)
        {
            Leave(slot);
        }

        var keptFrom = window.Start - _week.Longest;
        for (var slot = _window.Start - _week.Longest; slot < Slot.Min(keptFrom, _window.End); slot++)
        {
            _pastMeans.Remove(slot);
        }

        _window = window;
        Level.MoveTo(end.Number);
        foreach (var (_, change) in _changes.Values)
        {
            change.MoveTo(end.Number);
        }

        _baselines.MoveTo(window);
        Array.ForEach(_periods, periods => periods.MoveTo(window));
    }

    /// <param name="waves">The waves in the window.</param>
    public DomainEstimate Estimate(IEnumerable<WaveInputs> waves)
    {
        var band = Level.Estimate();
        var lastWeek = new double[band.End - band.Start];
        for (var index = 0; index < lastWeek.Length; index++)
        {
            var then = _week.Before(band.FirstSlot + index);
            lastWeek[index] = then >= band.FirstSlot
                ? band.Mean[(int)(then - band.FirstSlot)]
                : _pastMeans.GetValueOrDefault(then, double.NaN);
        }

        var responseRate = ResponseRates.Of(band, waves.Select(wave => (wave.Ledger, wave.MembersOf(Name))));
        var changes = _changes.ToDictionary(change => change.Key, change => change.Value.Estimator.Estimate());
        return new(Name, band, responseRate, lastWeek, changes)
        {
            Verdicts = _baselines.Judge(_window, band),
            Periods = [.. _periods.SelectMany(periods => periods.Estimate(_window))],
        };
    }

    private void Leave(Slot slot)
    {
        _pastMeans[slot] = Level.MeanOf(slot.Number);
        _baselines.Take(slot);
        foreach (var periods in _periods)
        {
            periods.Leave(slot);
        }
    }
}
