using StreamSurvey.Contracts;
using StreamSurvey.Estimator;
using StreamSurvey.Readings;
using StreamSurvey.Surveys;

namespace StreamSurvey.Cli;

/// <summary>Reads a whole population's readings into a table, by the rules that hold for a sample's.</summary>
internal static class PopulationReader
{
    public static Population Read(
        Frame frame, IReadOnlyList<string> files, SurveySettings settings, TextWriter feedback)
    {
        var roster = new Roster(frame.Meters);
        using var spool = ReadingFiles.Read(settings, roster, files, TimeProvider.System, feedback);
        var rows = new List<double[]>();
        var firstSlot = default(Slot);
        foreach (var (slot, values) in SettledSlots.Of(spool.InTimeOrder(), settings, roster.Count))
        {
            firstSlot = rows.Count == 0 ? slot : firstSlot;
            if (slot - firstSlot >= Limits.CellsPerSurvey / roster.Count)
            {
                throw new InputException(
                    $"The population's readings run from {settings.Grid.StartOf(firstSlot):s}Z to beyond "
                    + $"{settings.Grid.StartOf(slot):s}Z. For {UserText.Count(roster.Count, "meter")}, "
                    + $"that exceeds the limit of {UserText.Number(Limits.CellsPerSurvey)} values. "
                    + "Use a shorter span, and check for a stray date.");
            }

            while (rows.Count < slot - firstSlot)
            {
                rows.Add([.. Enumerable.Repeat(double.NaN, roster.Count)]);
            }

            rows.Add(values);
        }

        return rows.Count > 0
            ? new Population(firstSlot, [.. rows])
            : throw new InputException("No slot of the population has all of its parts. Check input.interval.");
    }
}
