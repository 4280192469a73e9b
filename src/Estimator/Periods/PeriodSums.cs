using StreamSurvey.Contracts;
using StreamSurvey.Statistics;

namespace StreamSurvey.Estimator;

/// <summary>
/// One domain's periods of one kind that reach into the window. Slots that have left it stay in their period's sum, so
/// a period may be longer than the window.
/// </summary>
internal sealed class PeriodSums(PeriodDefinition definition, LocalCalendar calendar, RollingEstimator level)
{
    private readonly PeriodGrid _grid = new(definition, calendar);

    /// <summary>In time order.</summary>
    private readonly Queue<OpenPeriod> _open = [];

    /// <summary>The slot after the last that has been given its period.</summary>
    private Slot? _laidUntil;

    /// <summary>Call it for each slot in turn, before the window moves past it.</summary>
    public void Leave(Slot slot)
    {
        CloseBefore(slot);
        if (_open.TryPeek(out var oldest) && oldest.Slots.Contains(slot))
        {
            oldest.Left.Add(level, slot.Number);
        }
    }

    /// <summary>Opens the periods that the window has reached.</summary>
    public void MoveTo(SlotRange window)
    {
        CloseBefore(window.Start);
        var slot = Slot.Max(_laidUntil ?? window.Start, window.Start);
        while (slot < window.End)
        {
            if (_grid.PeriodOf(slot) is { } slots)
            {
                _open.Enqueue(new(slots));
                slot = slots.End;
            }
            else
            {
                slot++;
            }
        }

        _laidUntil = slot;
    }

    /// <summary>The periods with an estimate. One whose slots have not changed is not worked out again.</summary>
    public IEnumerable<PeriodEstimate> Estimate(SlotRange window)
    {
        foreach (var period in _open)
        {
            var inWindow = period.Slots.Intersect(window);
            if (period.NoteChanges(level, inWindow))
            {
                var sum = period.Left.Copy();
                for (var slot = inWindow.Start; slot < inWindow.End; slot++)
                {
                    sum.Add(level, slot.Number);
                }

                period.Estimate = sum.PerMeter(level) is { } found
                    ? new(definition.Name, period.Slots, sum.Slots, found)
                    : null;
            }

            if (period.Estimate is { } estimate)
            {
                yield return estimate;
            }
        }
    }

    private void CloseBefore(Slot start)
    {
        while (_open.TryPeek(out var oldest) && oldest.Slots.End <= start)
        {
            _open.Dequeue();
        }
    }

    private sealed class OpenPeriod(SlotRange slots)
    {
        /// <summary>For each slot, what it was when the period was last worked out.</summary>
        private readonly (long Version, double Mean)?[] _seen = new (long, double)?[slots.End - slots.Start];

        /// <summary>The first slot that was then in the window.</summary>
        private Slot _seenFrom = slots.Start;

        public SlotRange Slots => slots;

        /// <summary>The sum over the slots that have left the window.</summary>
        public RunningSum Left { get; } = new();

        public PeriodEstimate? Estimate { get; set; }

        /// <summary>Whether the sum may have changed since the last call.</summary>
        public bool NoteChanges(RollingEstimator level, SlotRange inWindow)
        {
            // A slot may have been revised just before it left.
            var hasChanged = inWindow.Start != _seenFrom;
            _seenFrom = inWindow.Start;
            for (var slot = inWindow.Start; slot < inWindow.End; slot++)
            {
                (long, double)? now = level.Find(slot.Number) is { } state ? (state.Version, state.Fit.Mean) : null;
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
