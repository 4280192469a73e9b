using StreamSurvey.Contracts;

namespace StreamSurvey.Surveys;

/// <summary>Holds the readings that a survey keeps to <see cref="Limits.CellsPerSurvey"/>.</summary>
internal static class MemoryChecks
{
    /// <summary>A week of minutes. Each kept slot costs time in every step, so a default asks for no more.</summary>
    private const int MostDefaultHistorySlots = 7 * 24 * 60;

    /// <summary>Refuses a key that makes the survey need too many readings.</summary>
    /// <param name="entry">The key.</param>
    /// <param name="survey">The survey.</param>
    /// <param name="remedy">A whole sentence.</param>
    public static void Check(Entry entry, Survey survey, string remedy)
    {
        if ((long)survey.NeededSlots * MetersOf(survey) > Limits.CellsPerSurvey)
        {
            entry.Refuse(
                $"{UserText.Count(MetersOf(survey), "meter")} over {UserText.Count(survey.NeededSlots, "slot")} "
                + "(the window, and the history that is kept before it) exceed the limit of "
                + $"{UserText.Number(Limits.CellsPerSurvey)} values. {remedy}");
        }
    }

    /// <summary>A survey that does not state <c>fill</c> gets as many days of history as there is room for.</summary>
    public static Survey WithAffordableHistory(Survey survey)
    {
        while (!survey.StatesFill && survey.HistoryDays > 0 && !Fits(survey))
        {
            survey = survey with { HistoryDays = survey.HistoryDays - 1 };
        }

        return survey;
    }

    private static bool Fits(Survey survey) => (long)survey.KeptSlots * MetersOf(survey) <= Limits.CellsPerSurvey
        && survey.Grid.SlotsIn(TimeSpan.FromDays(survey.HistoryDays)) <= MostDefaultHistorySlots;

    /// <summary>The largest wave sets the memory, since a wave's meters are dropped once its slots are.</summary>
    private static int MetersOf(Survey survey) => survey.Waves.Max(wave => wave.Sample.Count);
}
