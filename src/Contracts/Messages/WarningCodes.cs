using StreamSurvey.Statistics;

namespace StreamSurvey.Contracts;

/// <summary>The library's warnings that a study counts, for code that cannot see the library's internals.</summary>
internal static class WarningCodes
{
    public const string CensusContradicted = WindowWarnings.CensusContradicted;
    public const string MissingMetersDiffer = WindowWarnings.MissingHabitsDiffer;
}
