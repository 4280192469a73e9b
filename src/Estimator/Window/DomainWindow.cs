using StreamSurvey.Contracts;
using StreamSurvey.Statistics;

namespace StreamSurvey.Estimator;

/// <summary>
/// One domain's estimators, for its level and its watched changes, and what it keeps of the slots that have left the
/// window: last week's means, its baselines and its open periods.
/// </summary>
internal sealed class DomainWindow
{
    /// <summary>Up to so many steps add their slots to the arrays of the band before, rather than copy them.</summary>
    private const int SpareSlots = 32;

    private static readonly Dictionary<int, BandEstimate> NoChanges = [];

    private readonly int _windowSlots;

    /// <summary>By the lag's length in slots.</summary>
    private readonly Dictionary<int, (Lag Lag, RollingEstimator Estimator)> _changes = [];
    private readonly PastMeans _pastMeans;
    private readonly DomainBaselines _baselines;
    private readonly PeriodSums[] _periods;
    private DomainEstimate? _last;

    /// <param name="survey">The survey.</param>
    /// <param name="name">The domain.</param>
    /// <param name="first">The earliest wave that the window will cover.</param>
    /// <param name="week">Shared by the survey's domains.</param>
    public DomainWindow(SurveySettings survey, string name, WaveInputs first, WeekBefore week)
    {
        var calendar = new LocalCalendar(survey);
        var rules = survey.Alerts.Where(rule => rule.Watches(name)).ToList();
        Name = name;
        Level = new(first.ToSample(name, lag: null), SpareSlots);
        _windowSlots = survey.WindowSlots;
        _pastMeans = new(week, SpareSlots);
        _baselines = new(rules.Select(rule => rule.Anomaly).OfType<double>(), calendar, Level);
        _periods = [.. survey.Periods.Select(period => new PeriodSums(period, calendar, Level))];
        foreach (var rule in rules)
        {
            if (rule.Change is { } span && !_changes.ContainsKey(survey.Grid.SlotsIn(span)))
            {
                var lag = new Lag(survey, calendar, span);
                _changes[survey.Grid.SlotsIn(span)] = (lag, new(first.ToSample(name, lag), SpareSlots));
            }
        }
    }

    public string Name { get; }

    public RollingEstimator Level { get; }

    /// <summary>The window. It is empty until it first moves.</summary>
    public SlotRange Slots { get; private set; }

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
        for (var slot = Slots.Start; slot < Slot.Min(window.Start, Slots.End); slot++)
        {
            Leave(slot);
        }

        Slots = window;
        Level.MoveTo(end.Number);
        foreach (var (_, change) in _changes.Values)
        {
            change.MoveTo(end.Number);
        }

        _baselines.MoveTo(window);
        foreach (var periods in _periods)
        {
            periods.MoveTo(window);
        }
    }

    /// <summary>If no slot of the level has changed since the last call, its band is the very same object.</summary>
    public DomainEstimate Estimate(ResponseRates responseRates)
    {
        var band = Level.Estimate();
        var responseRate = responseRates.Of(Name, band);
        var changes = _changes.Count == 0 ? NoChanges : EstimateChanges();
        if (_last?.Band == band)
        {
            return _last with { ResponseRate = responseRate, Changes = changes };
        }

        return _last = new(Name, band, responseRate, _pastMeans.WeekBefore(band, Slots), changes)
        {
            Verdicts = _baselines.Judge(Slots, band),
            Periods = _periods.Length == 0 ? [] : [.. _periods.SelectMany(periods => periods.Estimate(Slots))],
        };
    }

    private Dictionary<int, BandEstimate> EstimateChanges() =>
        _changes.ToDictionary(change => change.Key, change => change.Value.Estimator.Estimate());

    private void Leave(Slot slot)
    {
        _pastMeans.Take(slot, Level.MeanOf(slot.Number));
        _baselines.Take(slot);
        foreach (var periods in _periods)
        {
            periods.Leave(slot);
        }
    }
}
