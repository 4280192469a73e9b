using StreamSurvey.Contracts;
using StreamSurvey.Statistics;

namespace StreamSurvey.Estimator;

/// <summary>
/// The slots that an earlier run made final. A replay estimates some of them again, perhaps under other settings, but
/// these values stand.
/// </summary>
internal sealed class FinalPast
{
    private readonly Snapshot? _snapshot;
    private readonly Dictionary<string, Dictionary<Slot, SlotMessage>> _rows = [];
    private readonly SlotRange _slotsOfRows;

    /// <summary>
    /// The slots in which an anomaly began to fire, which shows with no snapshot that they were not quiet.
    /// </summary>
    private readonly HashSet<Slot> _onsets;

    /// <param name="survey">The survey.</param>
    /// <param name="snapshot">The last that is whole and on this grid, if there is one.</param>
    /// <param name="published">Has the rows that may be newer than it.</param>
    public FinalPast(SurveySettings survey, Snapshot? snapshot, PublishedState published)
    {
        var grid = survey.Grid;
        _snapshot = snapshot;
        _slotsOfRows =
            new(grid.SlotOf(published.RowsFrom), grid.SlotOf(published.RowsFinalUntil ?? published.RowsFrom));
        _onsets =
        [
            .. from alert in published.Alerts
               from rule in survey.Alerts
               where alert.IsFiring && alert.Rule == rule.Name && rule.Anomaly is not null
               from back in Enumerable.Range(0, grid.SlotsIn(rule.For) + 1)
               select grid.SlotOf(alert.Time) - back,
        ];
        foreach (var row in published.Rows.Where(row => row.IntervalSeconds == grid.IntervalSeconds))
        {
            _rows.TryAdd(row.Domain, []);
            if (row.Final || grid.SlotOf(row.Time) < _slotsOfRows.End)
            {
                _rows[row.Domain][grid.SlotOf(row.Time)] = row;
            }
        }
    }

    public static FinalPast None { get; } = new(new(), snapshot: null, PublishedState.Nothing);

    /// <summary>The planned work that has passed, which the survey may no longer list.</summary>
    public QuietSpan[] QuietSpans => _snapshot?.Quiet.Spans ?? [];

    /// <summary>Whether a slot was on a quiet date when it was judged. Null if it was not judged then.</summary>
    public bool? WasQuietDate(Slot slot) =>
        _snapshot?.Quiet is { } quiet && quiet.Slots.Contains(slot) ? quiet.Dates[slot - quiet.Start]
        : _onsets.Contains(slot) ? false
        : null;

    /// <summary>A slot's final row. Every slot of a period that is still open has its own, if it had one.</summary>
    public SlotMessage? RowOf(string domain, Slot slot) => _rows.GetValueOrDefault(domain)?.GetValueOrDefault(slot);

    /// <summary>The final value of a slot that is leaving the window.</summary>
    /// <param name="domain">The domain's name.</param>
    /// <param name="slot">The slot.</param>
    /// <param name="estimated">What this run has made of it.</param>
    public SlotLoad Of(string domain, Slot slot, SlotLoad estimated)
    {
        if (_snapshot?.Loads.GetValueOrDefault(domain) is { } stored && stored.Slots.Contains(slot))
        {
            return stored.Loads[slot - stored.Start];
        }

        if (!_rows.TryGetValue(domain, out var rows))
        {
            return estimated;
        }

        if (rows.GetValueOrDefault(slot) is not { Retracted: false } row)
        {
            return rows.ContainsKey(slot) || _slotsOfRows.Contains(slot) ? SlotLoad.Unknown : estimated;
        }

        // An earlier release published figures that this one withholds. They stay in their rows, and go no further.
        return row.Mean == estimated.Mean || (!row.Final && !estimated.IsKnown)
            ? estimated
            : new(row.Mean, row.StandardError, row.ResponseRate, row.Wave);
    }
}
