using MathNet.Numerics.Distributions;
using StreamSurvey.Contracts;
using StreamSurvey.Statistics;

namespace StreamSurvey.Estimator;

/// <summary>
/// One domain's periods of one kind that reach into the window. Slots that have left it stay in their period's sum, so
/// a period may be longer than the window.
/// </summary>
internal sealed class PeriodSums(
    SurveySettings survey, PeriodDefinition definition, LocalCalendar calendar, RollingEstimator level)
{
    private readonly PeriodGrid _grid = new(definition, calendar);

    /// <summary>In time order.</summary>
    private readonly List<OpenPeriod> _open = [];

    /// <summary>The slot after the last that has been given its period.</summary>
    private Slot _laidUntil = new(long.MinValue);

    /// <summary>Takes a final slot that has an estimate, in time order, before the window moves past it.</summary>
    /// <param name="slot">The slot.</param>
    /// <param name="load">Its final value.</param>
    /// <param name="hasResiduals">False for a value from an earlier run, which the estimator does not give now.</param>
    public void Add(Slot slot, SlotLoad load, bool hasResiduals)
    {
        Lay(new(slot, slot + 1));
        var period = _open.FindLast(each => each.Slots.Contains(slot));
        if (hasResiduals)
        {
            period?.Left.Add(level, slot.Number);
        }
        else if (period is not null)
        {
            period.Carried.Add(load);
            period.CarriedAtStake += level.Find(slot.Number)?.Fit.AtStake ?? 0;
        }
    }

    /// <summary>Opens the periods that the window has reached, and closes those that it has left.</summary>
    /// <param name="window">The window.</param>
    /// <param name="estimatesClosed">Whether to return the closed ones that have an estimate.</param>
    public IReadOnlyList<PeriodEstimate> MoveTo(SlotRange window, bool estimatesClosed)
    {
        var closed =
            _open.FindIndex(period => period.Slots.End > window.Start) is >= 0 and var open ? open : _open.Count;
        IReadOnlyList<PeriodEstimate> final = estimatesClosed && closed > 0
            ? [.. _open[..closed].Select(period => Sum(period, inWindow: default)).OfType<PeriodEstimate>()]
            : [];
        _open.RemoveRange(0, closed);
        Lay(window);
        return final;
    }

    /// <summary>The periods with an estimate. One whose slots have not changed is not worked out again.</summary>
    public IEnumerable<PeriodEstimate> Estimate(SlotRange window)
    {
        foreach (var period in _open)
        {
            var inWindow = period.Slots.Intersect(window);
            if (period.NoteChanges(level, inWindow))
            {
                period.Estimate = Sum(period, inWindow);
            }

            if (period.Estimate is { } estimate)
            {
                yield return estimate;
            }
        }
    }

    private void Lay(SlotRange slots)
    {
        for (_laidUntil = Slot.Max(_laidUntil, slots.Start); _laidUntil < slots.End;)
        {
            var period = _grid.PeriodOf(_laidUntil);
            if (period is not null)
            {
                _open.Add(new(period.Value));
            }

            _laidUntil = period?.End ?? _laidUntil + 1;
        }
    }

    private PeriodEstimate? Sum(OpenPeriod period, SlotRange inWindow)
    {
        var sum = period.Left.Copy();
        for (var slot = inWindow.Start; slot < inWindow.End; slot++)
        {
            sum.Add(level, slot.Number);
        }

        var found = sum.PerMeter(level);
        if (period.Carried.Count > 0)
        {
            // With no residuals, the errors are taken to be perfectly correlated, which is safe.
            var (mean, error) = (period.Carried.Sum(load => load.Mean), period.Carried.Sum(load => load.StandardError));
            var reach = error * Normal.InvCDF(0, 1, (1 + survey.Confidence) / 2);
            found ??= new(0, 0, 0, 0);
            found = new(
                found.Estimate + mean,
                found.StandardError + error,
                found.Lower + Cutoffs.Origin(mean, period.CarriedAtStake, BandSide.Lower) - reach,
                found.Upper + Cutoffs.Origin(mean, period.CarriedAtStake, BandSide.Upper) + reach);
        }

        return found is null ? null : new(definition.Name, period.Slots, sum.Slots + period.Carried.Count, found);
    }

    private sealed class OpenPeriod(SlotRange slots)
    {
        /// <summary>For each slot, what it was when the period was last worked out.</summary>
        private readonly (long Version, double Mean, double AtStake)?[] _seen =
            new (long, double, double)?[slots.End - slots.Start];

        /// <summary>The first slot that was then in the window.</summary>
        private Slot _seenFrom = slots.Start;

        public SlotRange Slots => slots;

        /// <summary>The sum over the slots that have left the window.</summary>
        public RunningSum Left { get; } = new();

        /// <summary>The others that have left it, of which only the final values are known.</summary>
        public List<SlotLoad> Carried { get; } = [];

        /// <summary>Their load at stake in a blackout, as this run finds it.</summary>
        public double CarriedAtStake { get; set; }

        public PeriodEstimate? Estimate { get; set; }

        /// <summary>Whether the sum may have changed since the last call.</summary>
        public bool NoteChanges(RollingEstimator level, SlotRange inWindow)
        {
            // A slot may have been revised just before it left.
            var hasChanged = inWindow.Start != _seenFrom;
            _seenFrom = inWindow.Start;
            for (var slot = inWindow.Start; slot < inWindow.End; slot++)
            {
                (long, double, double)? now =
                    level.Find(slot.Number) is { } state ? (state.Version, state.Fit.Mean, state.Fit.AtStake) : null;
                hasChanged |= now != _seen[slot - slots.Start];
                _seen[slot - slots.Start] = now;
            }

            return hasChanged;
        }
    }
}

/// <summary>One domain's sum over one period.</summary>
/// <param name="Name">The kind of period.</param>
/// <param name="Slots">The whole period.</param>
/// <param name="Estimated">How many of its slots have an estimate.</param>
/// <param name="Sum">Over those slots, in kWh per meter.</param>
internal sealed record PeriodEstimate(string Name, SlotRange Slots, int Estimated, IntervalEstimate Sum);

/// <summary>A domain's period whose last slot has left the window.</summary>
internal sealed record FinalPeriod(string Domain, PeriodEstimate Period);
