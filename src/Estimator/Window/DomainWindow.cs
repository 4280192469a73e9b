using StreamSurvey.Contracts;
using StreamSurvey.Statistics;

namespace StreamSurvey.Estimator;

/// <summary>
/// One domain's estimators, for its level and its watched changes, and its means of the week before the window.
/// </summary>
internal sealed class DomainWindow
{
    private readonly ReadingLedger _ledger;
    private readonly int[]? _members;
    private readonly int _windowSlots;
    private readonly int _weekSlots;
    private readonly Dictionary<int, RollingEstimator> _changes;
    private readonly Dictionary<Slot, double> _pastMeans = [];

    public DomainWindow(
        Survey survey,
        DomainDefinition? definition,
        SampleDesign design,
        EstimatorOptions options,
        ReadingLedger ledger)
    {
        Name = definition?.Name ?? DomainDefinition.All;
        _ledger = ledger;
        _members = definition?.Members;
        _windowSlots = survey.WindowSlots;
        _weekSlots = survey.Grid.SlotsIn(SurveySettings.Week);
        var domain = definition is null ? null : new Domain(definition.Members, definition.Meters, definition.Size);
        Level = new(design, ledger, options, domain);
        _changes = [];
        foreach (var rule in survey.Alerts)
        {
            var lag = survey.Grid.SlotsIn(rule.Change ?? TimeSpan.Zero);
            if (lag > 0 && rule.Watches(Name) && !_changes.ContainsKey(lag))
            {
                _changes[lag] = new(design, new LaggedDifferences(ledger, survey.Sample.Count, lag), options, domain);
            }
        }
    }

    public string Name { get; }

    public RollingEstimator Level { get; }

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

    public DomainEstimate Estimate()
    {
        var band = Level.Estimate();
        var lastWeek = new double[band.End - band.Start];
        for (var index = 0; index < lastWeek.Length; index++)
        {
            lastWeek[index] = index >= _weekSlots
                ? band.Mean[index - _weekSlots]
                : _pastMeans.GetValueOrDefault(band.FirstSlot + index - _weekSlots, double.NaN);
        }

        var changes = new Dictionary<int, BandEstimate>();
        foreach (var (lag, change) in _changes)
        {
            changes[lag] = change.Estimate();
        }

        return new(Name, band, ResponseRateOf(band), lastWeek, changes);
    }

    /// <summary>The library takes energy that was spread over a gap for a reading. Here it counts as filled.</summary>
    private IReadOnlyList<double> ResponseRateOf(BandEstimate band)
    {
        if (_ledger.HasOnlyPlainReadings || band.SampleSize == 0)
        {
            return band.ResponseRate;
        }

        var rates = band.ResponseRate.ToArray();
        foreach (var column in _ledger.ColumnsIn(band.Slots))
        {
            var marks = column.Marks;
            var index = column.Slot - band.FirstSlot;
            var read = Math.Round(rates[index] * band.SampleSize);
            for (var member = 0; !marks.IsEmpty && member < band.SampleSize; member++)
            {
                read -= marks[_members?[member] ?? member].HasFlag(RegisterMarks.Spread) ? 1 : 0;
            }

            rates[index] = read / band.SampleSize;
        }

        return rates;
    }
}
