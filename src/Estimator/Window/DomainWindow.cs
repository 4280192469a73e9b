using StreamSurvey.Contracts;
using StreamSurvey.Statistics;

namespace StreamSurvey.Estimator;

/// <summary>
/// One domain's estimators, for its level and its watched changes, and what is made from its final slots:
/// last week's curve, its baselines and its periods.
/// </summary>
internal sealed class DomainWindow
{
    /// <summary>Up to so many steps add their slots to the arrays of the band before, rather than copy them.</summary>
    private const int SpareSlots = 32;

    private static readonly Dictionary<int, BandEstimate> NoChanges = [];

    private readonly int _windowSlots;

    /// <summary>By the lag's length in slots.</summary>
    private readonly Dictionary<int, (Lag Lag, RollingEstimator Estimator)> _changes = [];
    private readonly FinalPast _earlierRuns;
    private readonly WeekBeforeCurve _weekBefore;
    private readonly DomainBaselines _baselines;
    private readonly PeriodSums[] _periods;

    /// <summary>The survey's number for the wave that the estimators count as their first.</summary>
    private readonly int _firstWave;

    private DomainEstimate? _last;

    /// <param name="survey">The survey.</param>
    /// <param name="name">The domain.</param>
    /// <param name="first">The earliest wave that the window will cover.</param>
    /// <param name="week">Shared by the survey's domains.</param>
    /// <param name="earlierRuns">What they made final.</param>
    /// <param name="quiet">Says what its baselines must not learn.</param>
    public DomainWindow(
        Survey survey, string name, WaveInputs first, WeekBefore week, FinalPast earlierRuns, QuietCalendar quiet)
    {
        var calendar = new LocalCalendar(survey);
        var rules = survey.Alerts.Where(rule => rule.Watches(name)).ToList();
        Name = name;
        var isCountEstimated = survey.Waves.Any(wave => wave.Domains.Any(
            domain => domain.Name == name && domain.Meters is null));
        Level = new(first.ToSample(name, lag: null), SpareSlots, boundsTotals: isCountEstimated);
        _windowSlots = survey.WindowSlots;
        _firstWave = first.Ledger.Term.Number;
        _earlierRuns = earlierRuns;
        Final = new(survey.RememberedSlotsOf(name));
        _weekBefore = new(week, Final, SpareSlots);
        _baselines = new(
            rules.Select(rule => rule.Anomaly).OfType<double>(), calendar, slot => quiet.KindAt(name, new(slot)));
        _periods = [.. survey.Periods.Select(period => new PeriodSums(survey, period, calendar, Level))];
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

    public FinalLoads Final { get; }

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
    /// <param name="end">The slot after the window's last.</param>
    /// <param name="leavingRates">The response rates of the slots that leave.</param>
    /// <param name="finalPeriods">Takes the periods whose last slot leaves, unless it is null.</param>
    public void MoveTo(Slot end, ResponseRates leavingRates, List<FinalPeriod>? finalPeriods)
    {
        var window = new SlotRange(end - _windowSlots, end);
        var leaving = Final.MissingBefore(window.Start);
        for (var slot = Slots.IsEmpty ? leaving.Start : Slots.Start; slot < leaving.End; slot++)
        {
            // A leap passes over slots that are too old to keep.
            slot = Slots.Contains(slot) ? slot : Slot.Max(slot, leaving.Start);
            Leave(slot, leavingRates);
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
            foreach (var period in periods.MoveTo(window, estimatesClosed: finalPeriods is not null))
            {
                finalPeriods!.Add(new(Name, period));
            }
        }
    }

    /// <summary>If no slot of the level has changed since the last call, its band is the very same object.</summary>
    public DomainEstimate Estimate(ResponseRates responseRates)
    {
        var band = Level.Estimate();
        var responseRate = responseRates.Of(Name, band.Slots, band.ResponseRate);
        var changes = _changes.Count == 0 ? NoChanges : EstimateChanges();
        if (_last?.Band == band)
        {
            var periods = _last.ResponseRate == responseRate ? _last.Periods : PeriodsOf(band, responseRate);
            return _last = _last with { ResponseRate = responseRate, Changes = changes, Periods = periods };
        }

        for (var slot = Slots.Start; slot < Slots.End && !_baselines.IsEmpty; slot++)
        {
            _baselines.Take(slot, LoadOf(slot));
        }

        return _last = new(Name, band, responseRate, _weekBefore.For(band, Slots), changes)
        {
            Verdicts = _baselines.Judge(band),
            Periods = PeriodsOf(band, responseRate),
        };
    }

    private PeriodEstimate[] PeriodsOf(BandEstimate band, IReadOnlyList<double> responseRate) => _periods.Length == 0
        ? []
        : [.. _periods.SelectMany(kind => kind.Estimate(Slots, slot => responseRate[(int)(slot - band.FirstSlot)]))];

    private Dictionary<int, BandEstimate> EstimateChanges() =>
        _changes.ToDictionary(change => change.Key, change => change.Value.Estimator.Estimate());

    private SlotLoad LoadOf(Slot slot) => Level.Find(slot.Number) is { Fit: var fit, Wave: { } wave }
        ? new(fit.Mean, Math.Sqrt(fit.Variance), (double)fit.Respondents / wave.Panel.Count, _firstWave + wave.Number)
        : SlotLoad.Unknown;

    /// <summary>Gives a slot its final value, and shows that to all that is made from such values.</summary>
    private void Leave(Slot slot, ResponseRates responseRates)
    {
        var estimated = Slots.Contains(slot) ? LoadOf(slot) : SlotLoad.Unknown;
        var load = _earlierRuns.Of(Name, slot, estimated);
        Final.Add(slot, load);
        _baselines.Take(slot, load);
        if (!load.IsKnown || _periods.Length == 0)
        {
            return;
        }

        if (load.Mean == estimated.Mean)
        {
            var responseRate = responseRates.Of(Name, new(slot, slot + 1), [estimated.ResponseRate])[0];
            Array.ForEach(_periods, periods => periods.Add(slot, responseRate));
        }
        else
        {
            var row = _earlierRuns.RowOf(Name, slot) is { } stored && stored.Mean == load.Mean ? stored : null;
            Array.ForEach(_periods, periods => periods.Carry(slot, load, row));
        }
    }
}
