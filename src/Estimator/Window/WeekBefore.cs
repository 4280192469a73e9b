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

    /// <summary>The earlier slot for each of a window's. Valid until the next call.</summary>
    public ReadOnlySpan<Slot> Of(SlotRange window)
    {
        for (var index = 0; _start != window.Start && index < _earlier.Length; index++)
        {
            _earlier[index] = _week.Before(window.Start + index);
        }

        _start = window.Start;
        return _earlier;
    }
}
