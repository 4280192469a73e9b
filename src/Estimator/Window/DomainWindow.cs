using StreamSurvey.Contracts;
using StreamSurvey.Statistics;

namespace StreamSurvey.Estimator;

/// <summary>One domain's estimators, for its level and its watched changes, and its means of the week before the window.</summary>
internal sealed class DomainWindow
{
    private readonly int _windowSlots;
    private readonly int _weekSlots;
    private readonly Dictionary<int, RollingEstimator> _changes;
    private readonly Dictionary<long, double> _pastMeans = [];

    public DomainWindow(Survey survey, DomainDefinition? definition, SampleDesign design, EstimatorOptions options, ReadingLedger ledger)
    {
        Name = definition?.Name ?? DomainDefinition.All;
        (_windowSlots, _weekSlots) = (survey.WindowSlots, survey.Grid.SlotsIn(SurveyWindow.Week));
        var domain = definition is null ? null : new Domain(definition.Members, definition.Meters, definition.Size);
        Level = new(design, ledger, options, domain);
        _changes = [];
        foreach (var rule in survey.Alerts)
        {
            if (rule.Change is { } span && rule.Watches(Name) && survey.Grid.SlotsIn(span) is var lag && !_changes.ContainsKey(lag))
            {
                _changes[lag] = new(design, new LaggedDifferences(ledger, survey.Sample.Count, lag), options, domain);
            }
        }
    }

    public string Name { get; }

    public RollingEstimator Level { get; }

    /// <summary>How many slots before the window its estimates read.</summary>
    public int HistorySlots => Level.LookBackSlots + (_changes.Count == 0 ? 0 : _changes.Keys.Max());

    public void Invalidate(long slot)
    {
        Level.Invalidate(slot);
        foreach (var (lag, change) in _changes)
        {
            change.Invalidate(slot);
            change.Invalidate(slot + lag);
        }
    }

    /// <summary>Call it while the ledger still holds the slots that leave.</summary>
    public void MoveTo(long? from, long to)
    {
        if (from is { } before)
        {
            var (start, keptFrom) = (to - _windowSlots, to - _windowSlots - _weekSlots);
            for (var slot = before - _windowSlots - _weekSlots; slot < Math.Min(keptFrom, before); slot++)
            {
                _pastMeans.Remove(slot);
            }

            for (var slot = Math.Max(before - _windowSlots, keptFrom); slot < Math.Min(start, before); slot++)
            {
                _pastMeans[slot] = Level.MeanOf(slot);
            }
        }

        Level.MoveTo(to);
        foreach (var change in _changes.Values)
        {
            change.MoveTo(to);
        }
    }

    public DomainEstimate Estimate()
    {
        var band = Level.Estimate();
        var lastWeek = new double[band.End - band.Start];
        for (var index = 0; index < lastWeek.Length; index++)
        {
            lastWeek[index] = index >= _weekSlots
                ? band.Mean[index - _weekSlots]
                : _pastMeans.GetValueOrDefault(band.Start + index - _weekSlots, double.NaN);
        }

        var changes = new Dictionary<int, BandEstimate>();
        foreach (var (lag, change) in _changes)
        {
            changes[lag] = change.Estimate();
        }

        return new(Name, band, lastWeek, changes);
    }
}
