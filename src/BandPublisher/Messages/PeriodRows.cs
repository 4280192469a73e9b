using StreamSurvey.Contracts;
using StreamSurvey.Estimator;

namespace StreamSurvey.BandPublisher;

/// <summary>Remembers one domain's open periods, so that a row is sent only when it changes.</summary>
internal sealed class PeriodRows
{
    private const double KwhPerMwh = 1000;

    private readonly Survey _survey;
    private readonly string _domain;

    /// <summary>Periods that end by this time were made final by an earlier run.</summary>
    private readonly DateTime _finalUntil;

    private readonly Dictionary<(string Period, DateTime Start), PeriodMessage> _sent = [];

    /// <summary>The last window's periods. Those that are the same again need no row made.</summary>
    private HashSet<PeriodEstimate> _last = [];

    /// <param name="survey">The survey.</param>
    /// <param name="domain">The domain's name.</param>
    /// <param name="stored">Its latest rows in the topic.</param>
    /// <param name="finalUntil">As in <see cref="PublishedState.PeriodsFinalUntil"/>.</param>
    public PeriodRows(Survey survey, string domain, IEnumerable<PeriodMessage> stored, UnixTime finalUntil)
    {
        _survey = survey;
        _domain = domain;
        _finalUntil = finalUntil.ToDateTime();
        foreach (var row in stored.Where(
            row => row.End > _finalUntil && survey.Periods.Any(kind => kind.Name == row.Period)))
        {
            _sent[KeyOf(row)] = row;
        }
    }

    /// <inheritdoc cref="SlotRows.RepeatsAtFirst"/>
    public bool RepeatsAtFirst { get; init; } = true;

    /// <summary>A period's row with no revision.</summary>
    public static PeriodMessage RowOf(Survey survey, string domain, PeriodEstimate period) => new()
    {
        Survey = survey.Name,
        Domain = domain,
        Period = period.Name,
        Start = survey.Grid.StartOf(period.Slots.Start),
        End = survey.Grid.StartOf(period.Slots.End),
        Revision = 0,
        Complete = period.Estimated == period.Slots.End - period.Slots.Start,
        Slots = period.Estimated,
        Mean = period.Sum.Estimate,
        StandardError = period.Sum.StandardError,
        Confidence = survey.Confidence,
        Lower = period.Sum.Lower,
        Upper = period.Sum.Upper,
        PopulationSize = period.Total is { } total ? (long)Math.Round(total.Meters) : null,
        ResponseRate = period.ResponseRate,
        Mwh = period.Total?.Estimate / KwhPerMwh,
        LowerMwh = period.Total?.Lower / KwhPerMwh,
        UpperMwh = period.Total?.Upper / KwhPerMwh,
    };

    /// <summary>The rows that differ from those last sent. A period that has lost its estimate is retracted.</summary>
    /// <param name="estimate">The window.</param>
    /// <param name="periods">The domain's periods in it.</param>
    /// <param name="lostUntil">As for <see cref="SlotRows.Changes"/>.</param>
    /// <param name="revision">For each row.</param>
    public List<PeriodMessage> Changes(
        WindowEstimate estimate, IReadOnlyList<PeriodEstimate> periods, Slot lostUntil, long revision)
    {
        var changes = periods.Where(period => !_last.Contains(period)).Select(RowOf).Where(IsOpen).ToList();
        var areAllNew = changes.Count == periods.Count;
        _last = changes.Count == 0 && _last.Count == periods.Count ? _last : [.. periods];
        changes.RemoveAll(row => !RepeatsAtFirst && _sent.TryGetValue(KeyOf(row), out var sent)
            && sent == row with { Revision = sent.Revision });
        changes.ForEach(row => _sent[KeyOf(row)] = row);
        if (_sent.Count != periods.Count || areAllNew)
        {
            var window = new SlotRange(estimate.End - _survey.WindowSlots, estimate.End);
            changes.AddRange(Without(periods, window).Where(row => !row.Retracted && MayRetract(row, lostUntil))
                .Select(row => row with { Retracted = true }));
        }

        return changes.ConvertAll(row => _sent[KeyOf(row)] = row with { Revision = revision });
    }

    /// <summary>The last rows of the periods that have left the window.</summary>
    /// <param name="periods">Those of them that have an estimate.</param>
    /// <param name="leaving">From the window's last start to its new one.</param>
    /// <param name="lostUntil">As for <see cref="SlotRows.Changes"/>.</param>
    /// <param name="revision">For each row.</param>
    public List<PeriodMessage> Finalise(
        IEnumerable<PeriodEstimate> periods, SlotRange leaving, Slot lostUntil, long revision)
    {
        var until = _survey.Grid.StartOf(leaving.End);
        List<PeriodMessage> final =
        [
            .. periods.Select(RowOf).Where(IsOpen),
            .. Without(periods, leaving).Where(row => row.End <= until)
                .Select(row => row with { Retracted = row.Retracted || MayRetract(row, lostUntil) }),
        ];
        foreach (var (key, _) in _sent.Where(row => row.Value.End <= until))
        {
            _sent.Remove(key);
        }

        return final.ConvertAll(row => row with { Revision = revision, Final = true });
    }

    private static (string Period, DateTime Start) KeyOf(PeriodMessage row) => (row.Period, row.Start);

    private bool IsOpen(PeriodMessage row) =>
        row.End > _finalUntil && _sent.GetValueOrDefault(KeyOf(row)) is not { Final: true };

    private bool MayRetract(PeriodMessage row, Slot lostUntil) => row.Start >= _survey.Grid.StartOf(lostUntil);

    /// <summary>The open rows that reach into some slots, but are of none of these periods.</summary>
    private List<PeriodMessage> Without(IEnumerable<PeriodEstimate> periods, SlotRange slots)
    {
        var grid = _survey.Grid;
        var estimated = periods.Select(period => (period.Name, grid.StartOf(period.Slots.Start))).ToHashSet();
        var (from, to) = (grid.StartOf(slots.Start), grid.StartOf(slots.End));
        return [.. _sent.Values.Where(
            row => !row.Final && row.End > from && row.Start < to && !estimated.Contains(KeyOf(row)))];
    }

    private PeriodMessage RowOf(PeriodEstimate period) => RowOf(_survey, _domain, period);
}
