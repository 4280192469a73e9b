using StreamSurvey.Contracts;
using StreamSurvey.Statistics;

namespace StreamSurvey.Estimator;

/// <summary>Rolls a window through readings that are all at hand.</summary>
internal static class FileWindow
{
    /// <param name="survey">The survey.</param>
    /// <param name="readings">In time order; of two for one meter and time, the later record comes second.</param>
    /// <param name="end">The slot after the window's last, or null for the latest with a quorum.</param>
    /// <param name="design">The survey's design, if it is at hand.</param>
    /// <param name="references">Its census and forecasts, if it has any.</param>
    /// <exception cref="InputException">No slot has a quorum.</exception>
    public static SurveyWindow Roll(
        Survey survey,
        IEnumerable<ReadOnlyMemory<Reading>> readings,
        Slot? end,
        SampleDesign? design = null,
        IEnumerable<Reference>? references = null)
    {
        var window = new SurveyWindow(survey, dropped: (_, _) => { }, design);
        window.References.PutAll(references ?? []);
        var endTime = end is { } last ? survey.Grid.TimeOf(last) : UnixTime.MaxValue;
        var row = 0L;
        var start = UnixTime.Epoch;
        foreach (var batch in readings)
        {
            foreach (ref readonly var reading in batch.Span)
            {
                if (reading.Start != start)
                {
                    start = reading.Start;
                    MoveToQuorum(Slot.Min(survey.Grid.SlotOf(start), end ?? Slot.MaxValue));
                }

                // A register's later values can close a gap, or show a fault, before the end.
                var reach = reading.IsRegister ? Limits.RegisterReachSeconds : 0;
                if (start - reach < endTime && window.Ledger.Fits(reading))
                {
                    window.Ledger.TryPut(new(reading, new Origin(0, 0, row++)), offset: default, marks: []);
                }
            }
        }

        MoveToQuorum(end ?? Slot.MaxValue);
        if (end is { } asked && window.Ledger.End != asked)
        {
            window.MoveTo(asked);
        }

        return window.Ledger.End is not null ? window : throw new InputException(
            "No slot has readings from a quorum of the sample "
            + $"({survey.QuorumMeters} of {survey.Sample.Count} meters). "
            + "Check that the files are complete, lower the survey's quorum, or name the window's end with --end.");

        void MoveToQuorum(Slot latestEnd)
        {
            while (window.Ledger.FirstQuorate is { } next && next.Slot < latestEnd)
            {
                window.MoveTo(next.Slot + 1);
            }
        }
    }
}
