using MathNet.Numerics.Distributions;
using StreamSurvey.Contracts;
using StreamSurvey.Statistics;

namespace StreamSurvey.Estimator;

/// <summary>
/// Each month's energy, peak and load factor for each domain, with their precision. It takes each slot once it can no
/// longer be revised, and keeps one month's residuals.
/// </summary>
internal sealed class LoadStudy(Survey survey) : IFinalSlots
{
    private readonly LocalCalendar _calendar = new(survey);
    private readonly double _normal = Normal.InvCDF(0, 1, (1 + survey.Confidence) / 2);
    private readonly List<MonthlyLoad> _rows = [];
    private DateOnly _month;

    /// <summary><c>all</c> first.</summary>
    private DomainMonth[] _open = [];

    public void Take(Slot slot, IReadOnlyList<DomainWindow> domains)
    {
        var time = _calendar.LocalStartOf(slot);
        var month = new DateOnly(time.Year, time.Month, 1);
        if (month > _month)
        {
            CloseMonth();
            _month = month;
            _open = [.. domains.Select(domain => new DomainMonth(domain))];
        }

        var isSystemPeak = _open[0].IsPeak(slot);
        foreach (var domain in _open)
        {
            domain.Add(slot, isSystemPeak);
        }
    }

    /// <summary>Closes the last month, and returns every row in time order.</summary>
    public IReadOnlyList<MonthlyLoad> Finish()
    {
        CloseMonth();
        return _rows;
    }

    private void CloseMonth()
    {
        _rows.AddRange(_open.Where(domain => domain.Energy.Slots > 0).Select(RowOf));
        _open = [];
    }

    private MonthlyLoad RowOf(DomainMonth domain)
    {
        var level = domain.Window.Level;
        var slots = domain.Energy.Slots;
        var toKilowatts = 1 / survey.Interval.TotalHours;
        var energy = domain.Energy.PerMeter(level);
        var loadFactor = energy?.Estimate / slots / domain.PeakMean;
        var loadFactorError = domain.Energy.ErrorOfRatio(level, domain.Peak) / slots;
        return new()
        {
            Month = _month,
            Domain = domain.Window.Name,
            Covered = slots * survey.Interval,
            Energy = Scaled(energy, 1),
            TotalEnergy = Scaled(domain.Energy.Total(level), 1),
            Peak = Scaled(domain.Peak.PerMeter(level), toKilowatts),
            PeakTime = survey.Grid.StartOf(domain.PeakSlot),
            LoadFactor = domain.PeakMean > 0 && loadFactor is { } share ? new(share, _normal * loadFactorError) : null,
            AtSystemPeak = Scaled(domain.AtSystemPeak.PerMeter(level), toKilowatts),
        };
    }

    private Precise? Scaled(IntervalEstimate? figure, double factor) =>
        figure is null ? null : new(factor * figure.Estimate, factor * _normal * figure.StandardError);

    private sealed class DomainMonth(DomainWindow window)
    {
        public DomainWindow Window => window;

        public RunningSum Energy { get; } = new();

        public RunningSum Peak { get; private set; } = new();

        public RunningSum AtSystemPeak { get; private set; } = new();

        public Slot PeakSlot { get; private set; }

        public double PeakMean { get; private set; } = double.NegativeInfinity;

        /// <summary>Whether a slot is the highest so far.</summary>
        public bool IsPeak(Slot slot) => window.Level.MeanOf(slot.Number) > PeakMean;

        public void Add(Slot slot, bool isSystemPeak)
        {
            Energy.Add(window.Level, slot.Number);
            AtSystemPeak = isSystemPeak ? Only(slot) : AtSystemPeak;
            if (IsPeak(slot))
            {
                Peak = Only(slot);
                PeakSlot = slot;
                PeakMean = window.Level.MeanOf(slot.Number);
            }
        }

        private RunningSum Only(Slot slot)
        {
            var sum = new RunningSum();
            sum.Add(window.Level, slot.Number);
            return sum;
        }
    }
}
