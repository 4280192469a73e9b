using StreamSurvey.Contracts;

namespace StreamSurvey.Estimator;

/// <summary>Pairs a window's slots with those seven local days before, once for all domains.</summary>
internal sealed class WeekBefore(SurveySettings survey)
{
    private readonly Lag _week = new(survey, new LocalCalendar(survey), SurveySettings.Week);
    private readonly Slot[] _earlier = new Slot[survey.WindowSlots];

    /// <summary>The start of the window that the pairs are of.</summary>
    private Slot? _start;

    /// <inheritdoc cref="Lag.Longest"/>
    public int Longest => _week.Longest;

    /// <summary>The last window's first slot whose earlier one lies within it, or else its end.</summary>
    public Slot FirstPairedWithin { get; private set; }

    /// <summary>The earlier slot for each of a window's. Valid until the next call.</summary>
    public ReadOnlySpan<Slot> Of(SlotRange window)
    {
        if (_start != window.Start)
        {
            _start = window.Start;
            FirstPairedWithin = window.End;
            for (var slot = window.End - 1; slot >= window.Start; slot--)
            {
                var then = _week.Before(slot);
                _earlier[slot - window.Start] = then;
                FirstPairedWithin = then >= window.Start ? slot : FirstPairedWithin;
            }
        }

        return _earlier;
    }
}
