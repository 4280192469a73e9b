using StreamSurvey.Contracts;

namespace StreamSurvey.Estimator;

/// <summary>What will become of a valid reading whose slot is final.</summary>
internal enum LateFate
{
    /// <summary>The log no longer has the other readings of its time.</summary>
    Lost,

    /// <summary>It counts only if more come, or the past is restated for another reason.</summary>
    Waiting,

    Counted,
}

/// <summary>
/// Follows a survey's log, and decides when its past must be restated, and from where. All that it knows follows from
/// the log and the last snapshot, so a restart owes the same. One thread.
/// </summary>
internal sealed class RestatementPlanner
{
    public const string InputChanged = "inputChanged";

    private readonly Survey _survey;
    private readonly SlotGrid _grid;
    private readonly ReadingLedger _ledger;
    private readonly RestorePlan _plan;
    private readonly RestatementState _state;

    /// <summary>The partitions of the feed in which Ingest has yet to catch up with today's survey.</summary>
    private readonly HashSet<int> _unsettled = [];

    private Fingerprints? _ingestSettings;
    private SampledOffset _logStart;
    private UnixTime? _floor;

    public RestatementPlanner(Survey survey, ReadingLedger ledger, RestorePlan plan)
    {
        _survey = survey;
        _grid = survey.Grid;
        _ledger = ledger;
        _plan = plan;
        _state = plan.Restating.Copy();
        Amended = new(_state.Applied);
        NoteLogStart(plan.LogStart);
        NoteEdits();
    }

    public AmendedReadings Amended { get; }

    /// <summary>Whether a snapshot should be written for its sake.</summary>
    public bool HasNews { get; set; }

    /// <summary>
    /// Whether a start with no snapshot has met a pass that an earlier run may have put into effect. The window may
    /// then hold readings that were replaced long ago.
    /// </summary>
    public bool MayBeBehind => _plan.IsFirstStart && _state.Ended.Select(pass => pass.Offset)
        .Concat(_state.Decided.Select(amendment => amendment.Offset)).Any(offset => offset < _plan.RestoredAt);

    private Fingerprints Settings => field ??= Fingerprints.Of(_survey);

    private SlotShares Shares => field ??= new(_survey, _ledger.Timeline);

    /// <summary>Takes the first offset that retention has left.</summary>
    public void NoteLogStart(SampledOffset offset)
    {
        _logStart = SampledOffset.Max(_logStart, offset);
        _floor = _state.Reach.Floor(_logStart);
    }

    /// <summary>Takes a record's marks and its tag.</summary>
    public void Note(FeedMark[] marks, RosterTag? tag, SampledOffset offset)
    {
        if (tag is { Rereading: { Result: { } result } pass, Settings: { } settings } && offset >= _plan.OwesFrom)
        {
            _state.Ended.Add(new(pass.Id, offset, settings, result, IsAsIngest: settings == _ingestSettings));
            HasNews = true;
        }

        if (tag?.Rereading is not null)
        {
            return;
        }

        _ingestSettings = tag?.Settings;
        _unsettled.RemoveWhere(partition => partition >= marks.Length);
        var isBusy = tag?.Settings is { } read
            && (read != Settings || tag.Backfills is not null || tag.Unread is not null);
        for (var partition = 0; partition < marks.Length; partition++)
        {
            if (marks[partition].Delivered is not null)
            {
                _ = isBusy ? _unsettled.Add(partition) : _unsettled.Remove(partition);
            }
        }
    }

    /// <summary>Takes a reading that the ledger found too late.</summary>
    /// <param name="reading">The reading.</param>
    /// <param name="offset">Its record.</param>
    /// <param name="wasMissed">Whether it was in the feed in time. It must then count, whatever its weight.</param>
    /// <param name="now">The time.</param>
    public LateFate NoteLate(in Reading reading, SampledOffset offset, bool wasMissed, DateTimeOffset now)
    {
        var slots = _grid.SlotsOf(reading);
        if (_floor is not { } floor || _grid.TimeOf(slots.End) <= floor || offset < _plan.OwesFrom)
        {
            return LateFate.Lost;
        }

        var fate = LateFate.Waiting;
        for (var slot = slots.Start; slot < slots.End; slot++)
        {
            var share = wasMissed ? 1 : Shares.Of(reading, slot);
            if (!IsBeforeTheSurvey(slot) || _state.Late.AddStray(_grid.TimeOf(slot), share) >= _survey.Quorum / 2)
            {
                _state.Late.Add(_grid.TimeOf(slot), share, now);
                fate = _state.Late.DueSince is null ? LateFate.Waiting : LateFate.Counted;
                HasNews = true;
            }
        }

        return fate;
    }

    /// <summary>Call it after each move.</summary>
    /// <param name="move">The move.</param>
    /// <param name="isSilent">Whether no band follows it.</param>
    public void NoteMove(WindowMove move, bool isSilent)
    {
        var window = new SlotRange(move.End - _survey.WindowSlots, move.End);
        if (_state.Reach.Wants(_grid.TimeOf(window.Start)))
        {
            var needsFrom = SampledOffset.Min(move.Offset.Next, _ledger.FirstOffset);
            _state.Reach.Add(new(_grid.TimeOf(window.Start), needsFrom), _logStart);
            _state.Applied.RemoveAll(amendment => amendment.Offset < _logStart);
            NoteLogStart(_logStart);
            _state.Late.ForgetBefore(_floor ?? UnixTime.MaxValue);
        }

        if (isSilent && move.Offset >= _plan.OwesFrom)
        {
            _state.Blanks.Note(_grid, window, band: null);
        }
    }

    /// <summary>Takes a window that is being published.</summary>
    public void NotePublished(WindowEstimate estimate) =>
        _state.Blanks.Note(_grid, new(estimate.End - _survey.WindowSlots, estimate.End), estimate.Domains[0].Band);

    /// <summary>It lasts until the window has rolled past the edit, or a command has read the feed again.</summary>
    public IEnumerable<Warning> WarningsFor(Slot end)
    {
        if (_state.InputChanged is var (from, until) && _grid.TimeOf(end - _survey.WindowSlots) < until)
        {
            yield return new(
                InputChanged,
                $"The input settings were edited, and readings from {from} on were accepted under the old ones. "
                + "If the source changed too, they are right. If the old settings were wrong, mend the figures with: "
                + $"streamsurvey restate SURVEY --from {from} --bootstrap HOST:PORT");
        }
    }

    /// <summary>Once Ingest has caught up, decides on the passes that have ended. Says if there were any.</summary>
    public bool DecidePasses()
    {
        if (_unsettled.Count > 0 || (_state.Ended.Count == 0 && _state.Blanks.BeforeEdit is null))
        {
            return false;
        }

        foreach (var pass in _state.Ended)
        {
            if (!pass.Result.IsCommand)
            {
                DecideEdit(pass);
            }
            else if (pass.IsAsIngest || pass.Settings == Settings)
            {
                DecideCommand(pass);
            }
            else
            {
                _state.Refused = new(
                    pass.Id,
                    "The survey that is running has other input settings, waves or meters. "
                    + "Edit that one first, and give restate the same file and the same --set.");
            }
        }

        var hasDecided = _state.Ended.Count > 0;
        _state.Ended.Clear();
        _state.Blanks.BeforeEdit = null;
        HasNews = true;
        return hasDecided;
    }

    public bool IsDue(DateTimeOffset now) =>
        _unsettled.Count == 0 && (_state.DueFrom is not null || _state.Late.IsDue(now));

    /// <summary>Where a restatement that starts now must begin, and the state once it is done.</summary>
    public (UnixTime From, RestatementState After) Begin(DateTimeOffset now)
    {
        var after = _state.Copy();
        var from = UnixTime.Min(
            after.DueFrom ?? UnixTime.MaxValue, after.Late.Earliest is { } late ? Before(late) : UnixTime.MaxValue);
        after.Applied.AddRange(after.Decided);
        after.Decided.Clear();
        after.Late = after.Late.After(now);
        after.DueFrom = null;
        return (from, after);
    }

    /// <summary>Whether an operator has asked for the restatement that is due.</summary>
    public bool IsCommanded => _state.Decided.Exists(amendment => amendment.IsCommand);

    /// <summary>Drops all that is owed, because the log cannot give it.</summary>
    public void GiveUp(string reason)
    {
        _state.Refused = _state.Decided.FindLast(amendment => amendment.IsCommand) is { } command
            ? new(command.Id, reason)
            : _state.Refused;
        _state.Decided.Clear();
        _state.Late = new() { RestedAt = _state.Late.RestedAt };
        _state.DueFrom = null;
        HasNews = true;
    }

    /// <summary>The state, for a snapshot.</summary>
    public RestatementState Save()
    {
        HasNews = false;
        return _state.Copy();
    }

    /// <summary>The first time whose rows a reading can change. A final row rests on all of its last window.</summary>
    private UnixTime Before(UnixTime reading) => reading - (long)_survey.Window.TotalSeconds
        - (_survey.Input.Cumulative ? Limits.RegisterReachSeconds : 0);

    /// <summary>
    /// A reading from long before the first window changes no row, unless enough come to give it one of its own. It
    /// is far more likely to have a wrong clock, which must not have the whole past restated again and again.
    /// </summary>
    private bool IsBeforeTheSurvey(Slot slot) =>
        _state.Reach.Milestones is [var first, ..] && _grid.TimeOf(slot + _survey.HistorySlots) < first.Start;

    private void Owe(UnixTime from)
    {
        _state.DueFrom = UnixTime.Min(_state.DueFrom ?? from, from);
        HasNews = true;
    }

    /// <summary>Other edits apply only from the open window on.</summary>
    private void NoteEdits()
    {
        UnixTime[] starts = [.. _survey.Waves.Select(wave => wave.From)];
        var known = _state.WaveStarts.Length == 0 ? starts : _state.WaveStarts;
        var moved = starts.Except(known).Concat(known.Except(starts));
        foreach (var start in moved.Where(start => start < _plan.FinalUntil))
        {
            Owe(start);
        }

        if (_plan.HasOtherGrid)
        {
            Owe(UnixTime.Epoch);
        }

        _state.WaveStarts = starts;
        _state.Blanks.NoteInput(Settings.Input);
    }

    private void DecideEdit(EndedPass pass)
    {
        var result = pass.Result;
        var blanks = result.Changed?.Intersect(TimeRange.From(result.From)) is { } changed
            ? _state.Blanks.In(changed)
            : [];
        if (blanks.Length > 0 || result.RecoveredFrom is not null)
        {
            _state.Decided.Add(new(pass.Id, pass.Offset, result.Until, blanks, IsCommand: false));
            Owe(Before(blanks.Select(blank => blank.Start).Append(result.RecoveredFrom ?? UnixTime.MaxValue).Min()));
        }

        _state.CommandInput = _state.CommandInput == pass.Settings.Input ? _state.CommandInput : null;
        if (_state.CommandInput is null && _ledger.End is { } end && result.Changed is { } times
            && _state.Blanks.FirstEstimatedIn(times) is { } first)
        {
            _state.InputChanged = new(first, _grid.TimeOf(end));
        }
    }

    private void DecideCommand(EndedPass pass)
    {
        var (from, complete) = (pass.Result.From, UnixTime.Max(pass.Result.From, pass.Result.CompleteFrom));

        // Before the feed is complete, only the history is replaced. The open window keeps the readings that it has.
        var history = new TimeRange(from, UnixTime.Min(complete, _grid.TimeOf(_ledger.FinalUntil ?? default)));
        _state.Decided.Add(new(pass.Id, pass.Offset, pass.Result.Until, [history, TimeRange.From(complete)], true));
        _state.Reach.StandsBefore =
            from < history.End ? UnixTime.Max(_state.Reach.StandsBefore, history.End) : _state.Reach.StandsBefore;
        _state.CommandInput = pass.Settings.Input;
        _state.InputChanged = null;
        Owe(complete);
    }
}
