using System.Runtime.InteropServices;
using StreamSurvey.BandPublisher;
using StreamSurvey.Contracts;
using StreamSurvey.Estimator;

namespace StreamSurvey.Cli;

/// <summary>
/// Plays readings through the stream's own stages with no broker: into <c>sampled</c> records, a slot at a time, and
/// on through the estimator and the publisher. The clock stands still, so the feed is never stale.
/// </summary>
internal sealed class Replay
{
    /// <summary>After every reading, since the window never passes the clock.</summary>
    private static readonly DateTimeOffset Now = DateTimeOffset.MaxValue;

    private readonly SlotGrid _grid;
    private readonly SampledWriter _writer;
    private readonly SurveyStream _stream;
    private readonly LoadStudy _study;

    /// <summary>
    /// Tells the estimator that every wave's meters are being delivered. Only Ingest reads the hashes.
    /// </summary>
    private readonly RosterTag _tag;

    /// <summary>The readings that start in the slot being gathered.</summary>
    private readonly List<SampledReading> _gathered = [];
    private SampledOffset _next;
    private long _delivered;

    public Replay(Survey survey, IMessageSink sink, IEnumerable<Reference>? references = null)
    {
        var publisher = new SurveyPublisher(survey, PublishedState.Nothing, sink);
        _grid = survey.Grid;
        _writer = new(survey.Roster);
        _stream = new(survey, new RestorePlan(), publisher.Take, feedTopic: "files", Now);
        _study = new(survey);
        _tag = new(Waves: 0, Replacements: 0, Exchanges: 0, LastWave: survey.Waves[^1].From.Seconds);
        _stream.Window.FinalSlots = _study;

        // An estimate reads only the census from its delay back, so having it all at once changes none.
        _stream.Window.References.PutAll(references ?? []);
    }

    /// <summary>Doubts about the files. They travel with the first record, as a feed's do.</summary>
    public IReadOnlyList<Warning> Doubts { get; init; } = [];

    /// <summary>How many readings lie after the last slot with a quorum.</summary>
    public long Held => _stream.Tally.Held;

    /// <param name="readings">In time order; of two for one meter and time, the later record comes second.</param>
    /// <param name="advance">Told how many more readings have been played.</param>
    /// <returns>The load study.</returns>
    public IReadOnlyList<MonthlyLoad> Run(IEnumerable<ReadOnlyMemory<Reading>> readings, Action<int> advance)
    {
        var slotEnd = UnixTime.Epoch;
        foreach (var batch in readings)
        {
            foreach (ref readonly var reading in batch.Span)
            {
                if (reading.Start >= slotEnd)
                {
                    Deliver(advance);
                    slotEnd = _grid.TimeOf(_grid.SlotOf(reading.Start) + 1);
                }

                _gathered.Add(new(reading, new Origin(Timestamp: 0, Partition: 0, _delivered + _gathered.Count)));
            }
        }

        Deliver(advance);
        _stream.Window.FinishSlots();
        return _study.Finish();
    }

    /// <summary>
    /// The marks show a backlog until the slot's last record, so the window moves on all its readings.
    /// </summary>
    private void Deliver(Action<int> advance)
    {
        if (_gathered.Count == 0)
        {
            return;
        }

        var end = _delivered + _gathered.Count;
        for (var rest = CollectionsMarshal.AsSpan(_gathered); !rest.IsEmpty;)
        {
            var part = rest[..Math.Min(rest.Length, _writer.Capacity)];
            rest = rest[part.Length..];
            _delivered += part.Length;
            var record = _writer.Write([new FeedMark(end, _delivered)], part, warnings: _next.Value == 0 ? Doubts : []);
            _stream.Apply(record, _next, Now, Now, _tag);
            _next = _next.Next;
        }

        _stream.Flush(Now);
        advance(_gathered.Count);
        _gathered.Clear();
    }
}
