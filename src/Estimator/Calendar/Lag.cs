using StreamSurvey.Contracts;

namespace StreamSurvey.Estimator;

/// <summary>Pairs each slot with an earlier one. A lag of whole days follows the local clock.</summary>
/// <param name="survey">The survey.</param>
/// <param name="calendar">Its local clock.</param>
/// <param name="span">Whole slots.</param>
internal sealed class Lag(SurveySettings survey, LocalCalendar calendar, TimeSpan span)
{
    private readonly int _slots = survey.Grid.SlotsIn(span);
    private readonly int _slack = survey.ClockSlotsOf(span);

    /// <summary>The most slots that a pair can lie apart.</summary>
    public int Longest => _slots + _slack;

    public Slot Before(Slot slot) => _slack == 0 ? slot - _slots : new(calendar.DaysBefore(slot.Number, span.Days));

    /// <summary>A range that holds every later slot that is paired with this one.</summary>
    public SlotRange Around(Slot earlier) => new(earlier + _slots - _slack, earlier + _slots + _slack + 1);

    /// <summary>The first slot that is paired with this one or a later one.</summary>
    public Slot FirstFrom(Slot earlier)
    {
        var slot = Around(earlier).Start;
        while (Before(slot) < earlier)
        {
            slot++;
        }

        return slot;
    }
}
