using StreamSurvey.Contracts;

namespace StreamSurvey.Estimator;

/// <summary>
/// Warnings about what the stream could not use or get back. Each lasts until the window has rolled past its cause.
/// </summary>
internal sealed class StreamWarnings(Survey survey, UnixTime lostUntil, UnixTime restatedUntil)
{
    private static readonly Warning FinerFeed = new(
        "offGridFeed",
        "Many readings fall between the slots. If the feed is finer than the survey assumes, "
        + "the mean is too low by that factor. Set input.interval.");

    /// <summary>
    /// Ingest's doubts by code, each with the end of the last window that it arose in; null until that is known.
    /// </summary>
    private readonly SortedDictionary<string, (Warning Warning, UnixTime? Until)> _doubts = new(StringComparer.Ordinal);

    private bool _lossIsNew;
    private FeedLoss? _feedLoss;
    private UnixTime _finerUntil;
    private long _acceptedSinceMove;
    private long _offGridSinceMove;

    /// <summary>As in <see cref="Bookmark"/>.</summary>
    public UnixTime LostUntil { get; private set; } = lostUntil;

    /// <summary>The lost records may have held any slot up to the end of the next window that is published.</summary>
    public void NoteLoss() => _lossIsNew = true;

    /// <summary>The record that a restore must read to learn of a gap in the feed that is not yet passed.</summary>
    public SampledOffset FirstOffset => _feedLoss?.Offset ?? SampledOffset.MaxValue;

    /// <summary>Follows gaps in the feed through a record, and returns whether it tells of a new one.</summary>
    public bool NoteGaps(SampledReader record, SampledOffset offset)
    {
        var isNew = record.Warnings.Any(IsLoss);
        if (isNew)
        {
            _feedLoss = new(offset, record.Marks);
        }

        _feedLoss?.Note(record.Readings);
        return isNew;
    }

    /// <summary>Call it once the window has moved as far as a record lets it.</summary>
    public void NoteRest(BacklogGate gate)
    {
        if (_feedLoss?.IsCaughtUp(gate) ?? false)
        {
            _feedLoss = null;
        }
    }

    public void NoteReadings(int accepted, int offGrid)
    {
        _acceptedSinceMove += accepted;
        _offGridSinceMove += offGrid;
    }

    /// <summary>Takes the doubts that Ingest has about the feed. The latest wording of a code stands.</summary>
    /// <returns>Whether one has a code that was not known before.</returns>
    public bool NoteDoubts(IReadOnlyList<Warning> doubts)
    {
        var known = _doubts.Count;
        foreach (var doubt in doubts.Where(doubt => !IsLoss(doubt)))
        {
            if (_doubts.Count < Limits.WarningsPerRecord || _doubts.ContainsKey(doubt.Code))
            {
                _doubts[doubt.Code] = (doubt, null);
            }
        }

        return _doubts.Count > known;
    }

    public void NoteMove(Slot end)
    {
        if (_feedLoss is { } loss)
        {
            LostUntil = UnixTime.Max(LostUntil, survey.Grid.TimeOf(end));
            loss.NoteMove(survey.Grid.TimeOf(end));
            _feedLoss = loss.IsOvertaken ? null : loss;
        }

        DateDoubts(end);

        // A finer feed has at least as many readings off the grid as on it. A few wrong clocks come nowhere near half
        // that.
        var isFiner = _offGridSinceMove >= survey.QuorumMeters && 2 * _offGridSinceMove >= _acceptedSinceMove;

        // One record can complete several slots, and the finding holds for them all.
        var isSameRecord = _acceptedSinceMove + _offGridSinceMove == 0 && _finerUntil == survey.Grid.TimeOf(end - 1);
        if (isFiner || isSameRecord)
        {
            _finerUntil = survey.Grid.TimeOf(end);
        }

        _acceptedSinceMove = 0;
        _offGridSinceMove = 0;
    }

    /// <summary>The warnings of the window that is about to be published.</summary>
    public IReadOnlyList<Warning> For(Slot end)
    {
        if (_lossIsNew || _feedLoss is not null)
        {
            LostUntil = UnixTime.Max(LostUntil, survey.Grid.TimeOf(end));
            _lossIsNew = false;
        }

        var start = UnixTime.Max(UnixTime.Epoch, survey.Grid.TimeOf(end - survey.WindowSlots));
        DateDoubts(end);
        foreach (var (expired, _) in _doubts.Values.Where(doubt => doubt.Until <= start).ToList())
        {
            _doubts.Remove(expired.Code);
        }

        (Warning Warning, UnixTime? Until)[] causes =
        [
            (LostRecords.Warning, LostUntil),
            (FinerFeed, _finerUntil),
            (SampleMark.Restated, restatedUntil),
            .. _doubts.Values,
        ];
        return [.. causes.Where(cause => start < cause.Until).Select(cause => cause.Warning)];
    }

    private static bool IsLoss(Warning warning) => warning.Code == LostRecords.Warning.Code;

    private void DateDoubts(Slot end)
    {
        foreach (var (doubt, _) in _doubts.Values.Where(entry => entry.Until is null).ToList())
        {
            _doubts[doubt.Code] = (doubt, survey.Grid.TimeOf(end));
        }
    }
}
