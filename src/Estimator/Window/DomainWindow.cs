using StreamSurvey.Contracts;
using StreamSurvey.Statistics;

namespace StreamSurvey.Estimator;

/// <summary>
/// One domain's estimators, for its level and its watched changes, and its means of the week before the window.
/// </summary>
internal sealed class DomainWindow
{
    private readonly int _windowSlots;
    private readonly int _weekSlots;

    /// <summary>By lag in slots.</summary>
    private readonly Dictionary<int, RollingEstimator> _changes;
    private readonly Dictionary<Slot, double> _pastMeans = [];

    /// <param name="survey">The survey.</param>
    /// <param name="name">The domain.</param>
    /// <param name="first">The earliest wave that the window will cover.</param>
    public DomainWindow(SurveySettings survey, string name, WaveInputs first)
    {
        Name = name;
        _windowSlots = survey.WindowSlots;
        _weekSlots = survey.Grid.SlotsIn(SurveySettings.Week);
        Level = new(first.ToSample(name, lag: 0));
        _changes = survey.Alerts
            .Where(rule => rule.Change is not null && rule.Watches(name))
            .Select(rule => survey.Grid.SlotsIn(rule.Change!.Value))
            .Distinct()
            .ToDictionary(lag => lag, lag => new RollingEstimator(first.ToSample(name, lag)));
    }

    public string Name { get; }

    public RollingEstimator Level { get; }

    /// <summary>Call it in time order, before the window moves into the wave.</summary>
    public void AddWave(WaveInputs wave)
    {
        Level.AddWave(wave.ToSample(Name, lag: 0));
        foreach (var (lag, change) in _changes)
        {
            change.AddWave(wave.ToSample(Name, lag));
        }
    }

    public void Invalidate(Slot slot)
    {
        Level.Invalidate(slot.Number);
        foreach (var (lag, change) in _changes)
        {
            change.Invalidate(slot.Number);
            change.Invalidate(slot.Number + lag);
        }
    }

    /// <summary>Call it while the ledger still holds the slots that leave.</summary>
    public void MoveTo(Slot? from, Slot to)
    {
        if (from is { } before)
        {
            var start = to - _windowSlots;
            var keptFrom = start - _weekSlots;
            for (var slot = before - _windowSlots - _weekSlots; slot < Slot.Min(keptFrom, before); slot++)
            {
                _pastMeans.Remove(slot);
            }

            for (var slot = Slot.Max(before - _windowSlots, keptFrom); slot < Slot.Min(start, before); slot++)
            {
                _pastMeans[slot] = Level.MeanOf(slot.Number);
            }
        }

        Level.MoveTo(to.Number);
        foreach (var change in _changes.Values)
        {
            change.MoveTo(to.Number);
        }
    }

    /// <param name="waves">The waves in the window.</param>
    public DomainEstimate Estimate(IEnumerable<WaveInputs> waves)
    {
        var band = Level.Estimate();
        var lastWeek = new double[band.End - band.Start];
        for (var index = 0; index < lastWeek.Length; index++)
        {
            lastWeek[index] = index >= _weekSlots
                ? band.Mean[index - _weekSlots]
                : _pastMeans.GetValueOrDefault(band.FirstSlot + index - _weekSlots, double.NaN);
        }

        var responseRate = ResponseRates.Of(band, waves.Select(wave => (wave.Ledger, wave.MembersOf(Name))));
        var changes = _changes.ToDictionary(change => change.Key, change => change.Value.Estimate());
        return new(Name, band, responseRate, lastWeek, changes);
    }
}
