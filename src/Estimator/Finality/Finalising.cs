using StreamSurvey.Contracts;

namespace StreamSurvey.Estimator;

internal static class Finalising
{
    /// <summary>Moves a window that has begun, and returns the slots and then the periods that are final.</summary>
    /// <param name="end">The slot after the window's last.</param>
    /// <param name="window">The window.</param>
    /// <param name="survey">Its survey.</param>
    /// <param name="last">Its estimate from every reading that has come.</param>
    /// <param name="bookmark">That estimate's.</param>
    public static SurveyOutput[] MoveTo(
        Slot end, SurveyWindow window, SurveySettings survey, WindowEstimate last, Bookmark bookmark)
    {
        var start = end - survey.WindowSlots;
        var leaving = new SlotRange(last.End - survey.WindowSlots, Slot.Min(start, last.End));
        var periods = new List<FinalPeriod>();
        window.MoveTo(end, periods);
        var slots = new Finalisation(leaving, last, bookmark);
        return survey.Periods.Count == 0
            ? [slots]
            : [slots, new PeriodFinalisation(new(leaving.Start, start), periods, bookmark)];
    }
}
