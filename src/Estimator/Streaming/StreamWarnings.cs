using StreamSurvey.Contracts;

namespace StreamSurvey.Estimator;

/// <summary>
/// Warnings about what the stream could not use or get back. Each lasts until the window has rolled past its cause.
/// </summary>
internal sealed class StreamWarnings(Survey survey, UnixTime lostUntil, UnixTime restatedUntil)
{
    /// <summary>
    /// Ingest's doubts by code, each with the end of the last window that it arose in; null until that is known.
    /// </summary>
    private readonly SortedDictionary<string, (Warning Warning, UnixTime? Until)> _doubts = new(StringComparer.Ordinal);

    private bool _lossIsNew;
    private FeedLoss? _feedLoss;

    /// <summary>Whether the last record said that the feed is misread.</summary>
    private bool _isStillMisread;

    /// <summary>As in <see cref="Bookmark"/>.</summary>
    public UnixTime LostUntil { get; private set; } = lostUntil;

    /// <summary>
    /// Why Ingest rejects most of the feed. It holds until a record that no longer says so moves the window.
    /// </summary>
    public Warning? Misread { get; private set; }

    /// <summary>The lost records may have held any slot up to the end of the next window that is published.</summary>
    public void NoteLoss() => _lossIsNew = true;

    /// <summary>The record that a restore must read to learn of a gap in the feed that is not yet passed.</summary>
    public SampledOffset FirstOffset => _feedLoss?.Offset ?? SampledOffset.MaxValue;

    /// <summary>Takes a record's warnings, and returns whether they are news for the bands.</summary>
    public bool Note(SampledReader record, SampledOffset offset) =>
        NoteDoubts(record.Warnings) | NoteGaps(record, offset);

    /// <summary>Follows gaps in the feed through a record, and returns whether it tells of a new one.</summary>
    private bool NoteGaps(SampledReader record, SampledOffset offset)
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

    /// <summary>Takes the doubts that Ingest has about the feed. The latest wording of a code stands.</summary>
    /// <returns>Whether one has a code that was not known before.</returns>
    private bool NoteDoubts(IReadOnlyList<Warning> doubts)
    {
        var known = _doubts.Count;
        var misread = doubts.FirstOrDefault(doubt => doubt.Code == MisreadFeed.Code);
        _isStillMisread = misread is not null;
        Misread = misread ?? Misread;
        foreach (var doubt in doubts.Where(doubt => !IsLoss(doubt) && doubt.Code != MisreadFeed.Code))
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
        Misread = _isStillMisread ? Misread : null;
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
