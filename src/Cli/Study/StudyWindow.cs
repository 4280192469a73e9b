using System.Globalization;
using StreamSurvey.Contracts;
using StreamSurvey.Statistics;
using StreamSurvey.Surveys;

namespace StreamSurvey.Cli;

/// <summary>
/// One window of a population, cut down to the meters that have a reading in every slot, since only they have a true
/// mean.
/// </summary>
/// <param name="Frame">Those meters.</param>
/// <param name="Start">In UTC.</param>
/// <param name="Slots">kWh, by slot and then by the meter's index in that frame.</param>
/// <param name="History">The slots just before those, if the settings read a meter's past.</param>
internal sealed record StudyWindow(Frame Frame, DateTime Start, double[][] Slots, double[][] History)
{
    /// <param name="frame">The whole frame.</param>
    /// <param name="population">Its readings.</param>
    /// <param name="settings">Give the window's length.</param>
    /// <param name="end">
    /// The slot after the window's last, or null for the latest that a quorum of the meters has reported.
    /// </param>
    /// <param name="losesReadings">Whether the study loses readings, which are then filled.</param>
    /// <param name="feedback">Hears of a shortened window and of dropped meters.</param>
    public static StudyWindow Of(
        Frame frame, Population population, SurveySettings settings, Slot? end, bool losesReadings, TextWriter feedback)
    {
        var (first, all) = population;
        string Time(long index) =>
            settings.Grid.StartOf(first + index).ToString("s", CultureInfo.InvariantCulture) + "Z";
        bool HasQuorum(double[] slot) => slot.Count(double.IsFinite) >= settings.Quorum * slot.Length;

        var from = Array.FindIndex(all, HasQuorum);
        var to = Array.FindLastIndex(all, HasQuorum) + 1;
        if (from < 0)
        {
            throw new InputException(
                "No slot has readings from a quorum of the frame's meters. "
                + "A study needs the curves of the whole population.");
        }

        if (end - first <= from || end - first > to)
        {
            throw new InputException(
                $"--end: the population's readings run from {Time(from)} to {Time(to)}. Choose an end within them.");
        }

        to = (int?)(end - first) ?? to;
        var slots = all[Math.Max(from, to - settings.WindowSlots)..to];
        if (slots.Length < settings.WindowSlots)
        {
            feedback.WriteLine($"warning: the readings fill {UserText.Number(slots.Length)} of the window's "
                + $"{UserText.Count(settings.WindowSlots, "slot")}. The study uses those.");
        }

        var start = settings.Grid.StartOf(first + to - slots.Length);
        var history = HistoryOf(all[from..(to - slots.Length)], settings, losesReadings, feedback);
        double[][] needed = [.. history, .. slots];
        var byCompleteness = Enumerable.Range(0, frame.Meters.Length)
            .ToLookup(meter => Array.TrueForAll(needed, slot => double.IsFinite(slot[meter])));
        var complete = byCompleteness[true].ToList();
        var incomplete = byCompleteness[false].Select(meter => frame.Meters[meter]).ToList();
        if (incomplete.Count == 0)
        {
            return new StudyWindow(frame, start, slots, history);
        }

        var gaps = $"{UserText.Number(incomplete.Count)} of the frame's {UserText.Count(frame.Meters.Length, "meter")} "
            + $"lack readings between {Time(to - needed.Length)} and {Time(to)} ({UserText.Some(incomplete)}), "
            + "and so have no true mean.";
        if (incomplete.Count > complete.Count)
        {
            throw new InputException(
                $"{gaps} Choose a fuller window with --end and --set window=SPAN, "
                + "or take those meters out of the frame.");
        }

        feedback.WriteLine($"warning: {gaps} The study leaves them out.");
        T[] Kept<T>(T[] values) => [.. complete.Select(meter => values[meter])];
        var columns = frame.Columns.ToDictionary(column => column.Key, column => Kept(column.Value));
        return new StudyWindow(
            new Frame(Kept(frame.Meters), Kept(frame.Sizes), columns),
            start,
            Array.ConvertAll(slots, Kept),
            Array.ConvertAll(history, Kept));
    }

    /// <summary>The last of the slots before the window that a census or a fill from history would read.</summary>
    private static double[][] HistoryOf(
        double[][] earlier, SurveySettings settings, bool losesReadings, TextWriter feedback)
    {
        // A meter with a gap in the history is left out of the study, so none is taken that nothing would read.
        var fillsFromHistory = settings.Fill == FillMethod.History && (losesReadings || settings.StatesFill);
        if (settings.Census is null && !fillsFromHistory)
        {
            return [];
        }

        var wanted = settings.ToEstimatorOptions(sampleSize: 1).LookBackSlots;
        if (earlier.Length < wanted)
        {
            feedback.WriteLine($"warning: the readings hold {UserText.Number(earlier.Length)} of the "
                + $"{UserText.Count(wanted, "slot")} before the window that census and fill can use. "
                + "Add earlier files to measure their whole gain.");
        }

        return earlier[Math.Max(0, earlier.Length - wanted)..];
    }
}
