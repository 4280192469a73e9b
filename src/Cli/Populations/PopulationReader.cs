using StreamSurvey.Contracts;
using StreamSurvey.Estimator;
using StreamSurvey.Readings;
using StreamSurvey.Statistics;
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
        var misread = FileWindow.Settle(Census(frame, settings), spool.InTimeOrder(), Take);
        FileWindow.Refuse(misread, settings.Grid);
        return rows.Count > 0
            ? new Population(firstSlot, [.. rows])
            : throw new InputException("No slot of the population has all of its parts. Check input.interval.");

        void Take(WaveLedger ledger, Slot slot)
        {
            if (ledger.Judge.At(slot.Number) is not [_, ..] values || ledger.ColumnAt(slot)!.Reported == 0)
            {
                return;
            }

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

            rows.Add(values.ToArray());
        }
    }

    /// <summary>A survey of every meter, whose window is as long as a late value or a verdict can reach back.</summary>
    private static Survey Census(Frame frame, SurveySettings settings) => new(new SurveySettings
    {
        Interval = settings.Interval,
        Window =
            TimeSpan.FromSeconds(settings.Input.Cumulative ? Limits.RegisterReachSeconds : 0) + TimeSpan.FromDays(2),
        Quorum = double.Epsilon,
        Fill = FillMethod.Size,
        Input = settings.Input,
    })
    {
        PopulationSize = frame.Meters.Length,
        Sample = new(frame.Meters, [.. Enumerable.Repeat(1.0, frame.Meters.Length)], Sizes: frame.Sizes),
    };
}
