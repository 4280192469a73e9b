using StreamSurvey.Contracts;

namespace StreamSurvey.Estimator;

// The short way for a run of readings that fill one slot ahead of the window, as nearly all do.
internal sealed partial class WaveLedger
{
    /// <inheritdoc cref="ReadingLedger.PutAlike"/>
    public int PutAlike<T>(in SampledReading last, ReadOnlySpan<T> readings, FeedMark[] marks)
        where T : struct, IRunReading
    {
        var model = last.Reading;
        if (_registers is not null || model.Seconds != _grid.IntervalSeconds || !model.Channel.IsWholeMeter
            || _lastUsed is not { } column || _grid.TimeOf(column.Slot) != model.Start
            || column.Slot < _end || !_inForce.Contains(column.Slot))
        {
            return 0;
        }

        var hadQuorum = column.HasQuorum;
        var count = column.PutFirsts(readings, model, Rank.Of(last));
        _tally.Held += count;
        column.Held += count;
        NoteChange(column, model.Meter, hadQuorum, marks);
        return count;
    }
}
