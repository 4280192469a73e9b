using StreamSurvey.Contracts;
using StreamSurvey.Statistics;

namespace StreamSurvey.Estimator;

/// <summary>Rolls a window through readings that are all at hand.</summary>
internal static class FileWindow
{
    /// <summary>
    /// Draws the replicates' weights ahead of time, on any thread. The first wave's design keeps them.
    /// </summary>
    public static void DrawWeights(Survey survey, SampleDesign design) =>
        design.WeightsFor(survey.ToEstimatorOptions(survey.Waves[0]));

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
        var run = 0L;
        var previous = default(Reading);
        foreach (var batch in readings)
        {
            var span = batch.Span;
            for (var index = 0; index < span.Length; index++)
            {
                ref readonly var reading = ref span[index];
                if (reading.Start != previous.Start)
                {
                    MoveToQuorum(Slot.Min(survey.Grid.SlotOf(reading.Start), end ?? Slot.MaxValue));
                }

                run += SharesOrigin(reading, previous) ? 0 : 1;
                previous = reading;

                // A register's later values can close a gap, or show a fault, before the end.
                var reach = reading.IsRegister ? Limits.RegisterReachSeconds : 0;
                var sampled = new SampledReading(reading, new Origin(0, 0, run));
                if (reading.Start - reach < endTime && window.Ledger.Fits(reading)
                    && window.Ledger.TryPut(sampled, offset: default, marks: []))
                {
                    index += window.Ledger.PutAlike(sampled, span[(index + 1)..]);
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

    /// <summary>
    /// Readings in a row for one span and channel pass for one record, so the ledger need not keep an origin for each.
    /// The later element of a record stands, just as a later record does.
    /// </summary>
    private static bool SharesOrigin(in Reading reading, in Reading previous) => !reading.IsRegister
        && reading.Start == previous.Start && reading.Seconds == previous.Seconds
        && reading.Channel == previous.Channel;
}
