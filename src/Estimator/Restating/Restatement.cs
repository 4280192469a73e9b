using System.Collections.Concurrent;
using StreamSurvey.Contracts;

namespace StreamSurvey.Estimator;

/// <summary>
/// Estimates a survey's past again beside its live stream. It gives the final rows that differ from those stored, and
/// then a stream to take the live one's place. Until that has written its snapshot, a restart owes the restatement
/// still, and finds fewer rows that differ. It knows no broker.
/// </summary>
internal sealed class Restatement(Survey survey, RestatementOrder order, string feedTopic)
{
    public const string LogTooShort =
        "The topic sampled no longer holds all the readings that the window rests on. Raise its retention.";

    /// <summary>So many restated rows are compared with the stored ones at once.</summary>
    private const int RowsPerComparison = 4000;

    /// <summary>A live band waits behind no more rows than this.</summary>
    private const int RowsPerOutput = 1000;

    /// <summary>No period is longer.</summary>
    private const int PeriodSeconds = 2 * 86_400;

    /// <summary>What the live stream has taken since the order.</summary>
    private readonly ConcurrentQueue<Action<SurveyStream>> _missed = [];

    private readonly SlotGrid _grid = survey.Grid;

    /// <summary>The restated rows that have not been compared yet.</summary>
    private RowSet _restated = new();

    private RowSet _storedTail = new();

    /// <summary>The start of the first slot with a reading in the log.</summary>
    private UnixTime _firstReading;

    private RestorePlan? _plan;
    private SurveyStream? _successor;
    private Action<SurveyOutput> _emit = _ => { };

    /// <summary>Where the restated rows begin. Known once it has read the log through.</summary>
    public UnixTime From { get; private set; }

    /// <summary>How many rows from before the live window have changed so far.</summary>
    public int Changed { get; private set; }

    /// <summary>Whether it ended with nothing done, because retention has cut the log too short.</summary>
    public bool HasGivenUp => _successor is null;

    /// <summary>Takes something that the live stream has just done. Any thread may call it.</summary>
    public void Follow(Action<SurveyStream> step) => _missed.Enqueue(step);

    /// <summary>Does the work, on any one thread. All outputs from before the order must be stored by then.</summary>
    /// <exception cref="IOException">Retention has meanwhile taken records that it needs.</exception>
    public IEnumerable<RestatedRows> Run(IStoredPast past, DateTimeOffset now)
    {
        foreach (var rows in Replay(past, now))
        {
            yield return rows;
        }

        if (_plan is not null)
        {
            // Left alone, the collector would keep the replay's window beside the live one and the next.
            GC.Collect();
            _successor = Restore(past, _plan, now);
            CatchUp();
        }
    }

    /// <summary>Replaces the live stream. Call it on that one's thread, at the log's end, after the work.</summary>
    /// <param name="live">It must not be used again, unless it is returned.</param>
    /// <param name="emit">Takes the outputs from now on.</param>
    /// <param name="now">The time.</param>
    public SurveyStream Succeed(SurveyStream live, Action<SurveyOutput> emit, DateTimeOffset now)
    {
        if (_successor is not { } successor)
        {
            live.GiveUpRestating(LogTooShort);
            return live;
        }

        CatchUp();
        var bookmark = successor.DrawLevelWith(live, now);
        emit(bookmark is null
            ? new Restating(IsUnderWay: false)
            : new Handover(_storedTail, _restated, order.IsCommanded, bookmark));
        (_emit, _storedTail, _restated) = (emit, new(), new());
        successor.GoLive(now);
        return successor;
    }

    /// <summary>A slot goes by its start, so that a row of another interval meets the one with its key.</summary>
    private static UnixTime PlaceOf(IRow row) =>
        row is SlotMessage slot ? UnixTime.Of(slot.Time) : RowSet.EndOf(row) - 1;

    /// <summary>The rows of an earlier interval are left out where no reading of the log fits today's.</summary>
    private RowSet Stored(IStoredPast past, TimeRange span) => new(
        past.Rows(span with { Start = span.Start - PeriodSeconds }).Where(row => span.Contains(PlaceOf(row))
            && !(RowSet.IsOffGrid(row, survey) && RowSet.EndOf(row) <= _firstReading)));

    /// <summary>Gives the rows that differ, and leaves the plan from which the restated stream starts.</summary>
    private IEnumerable<RestatedRows> Replay(IStoredPast past, DateTimeOffset now)
    {
        // Retention may take the log's first records at any time, so the floor is found once they have been read.
        var log = new TimeOrderedLog(survey, past.Log, past.LogStart(), order.Next, order.After.Applied);
        var logStart = past.LogStart();
        if (order.After.Reach.Floor(logStart) is not { } floor)
        {
            yield break;
        }

        // The live stream may yet send the rows of its window, so those wait until it is replaced.
        var windowStart = order.End is { } end ? _grid.TimeOf(end - survey.WindowSlots) : UnixTime.Of(now.UtcDateTime);
        var earliest = UnixTime.Max(floor, log.Earliest);
        var from = _grid.SlotOf(UnixTime.Min(windowStart, UnixTime.Max(order.From, earliest)));
        var compared = From = _grid.TimeOf(from);
        _firstReading = _grid.TimeOf(_grid.SlotOf(log.Earliest));
        var replay = new PastReplay(survey, order, from, log, past);
        foreach (var output in replay.Run().Append(null))
        {
            var next = output is Finalisation leaving ? _grid.TimeOf(leaving.Slots.Start) : UnixTime.MaxValue;
            var until = UnixTime.Min(next, windowStart);
            var isDue = output is null || (output is Finalisation && _restated.Rows.Count >= RowsPerComparison);
            if (isDue && compared < until && order.Bookmark is { } bookmark)
            {
                foreach (var rows in Compare(past, new(compared, until)).Chunk(RowsPerOutput))
                {
                    yield return new(rows, bookmark);
                }

                compared = until;
            }

            Collect(past, output);
        }

        _storedTail = Stored(past, TimeRange.From(compared));
        _plan = PlanFrom(replay.ToSnapshot(), logStart);
    }

    private void Collect(IStoredPast past, SurveyOutput? output) =>
        _restated.Put(output is null ? [] : past.RowsOf(output).Where(row => PlaceOf(row) >= From));

    private List<IRow> Compare(IStoredPast past, TimeRange span)
    {
        var inSpan = _restated.Rows.ToLookup(row => span.Contains(PlaceOf(row)));
        var changes = Stored(past, span).ChangesTo(new(inSpan[true]), survey, UnixTime.MaxValue, order.IsCommanded);
        _restated = new(inSpan[false]);
        Changed += changes.Count;
        return changes;
    }

    private RestorePlan PlanFrom(Snapshot? snapshot, SampledOffset logStart)
    {
        var finalUntil = snapshot is null ? order.Plan.FinalUntil : _grid.TimeOf(snapshot.Moves[^1].FinalUntil);
        return order.Plan with
        {
            From = SampledOffset.Max(logStart, snapshot?.ReplayFrom ?? logStart),
            SilentUntil = order.Next,
            RestoredAt = order.Next,
            Snapshot = snapshot,
            IsLongStart = snapshot is null,
            Past = new(survey, snapshot, PublishedState.Nothing),
            FinalUntil = finalUntil,
            AllFinalUntil = finalUntil,
            Restating = order.After,
            OwesFrom = order.Next,
            HasOtherGrid = false,
            IsFirstStart = false,
            LostRecords = 0,
            RestatedUntil = default,
        };
    }

    /// <summary>Starts a stream just as a restart would, so that a restart later comes to the same state.</summary>
    private SurveyStream Restore(IStoredPast past, RestorePlan plan, DateTimeOffset now)
    {
        _emit = output => Collect(past, output);
        var stream = new SurveyStream(survey, plan, output => _emit(output), feedTopic, now);
        foreach (var record in survey.UsesReferences ? past.References() : [])
        {
            stream.Take(record, answersForAll: false);
        }

        foreach (var record in past.Log(plan.From, order.Next))
        {
            stream.TryApply(record, now);
        }

        stream.Tick(order.Next, atEnd: false, now);
        return stream;
    }

    private void CatchUp()
    {
        while (_missed.TryDequeue(out var step))
        {
            step(_successor!);
        }
    }
}
