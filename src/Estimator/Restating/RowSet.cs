using StreamSurvey.Contracts;

namespace StreamSurvey.Estimator;

/// <summary>Rows of slots and periods, one for each key.</summary>
internal sealed class RowSet
{
    private readonly Dictionary<(string Domain, string? Period, DateTime Start), IRow> _rows = [];

    public RowSet(params IEnumerable<IRow> rows) => Put(rows);

    public IReadOnlyCollection<IRow> Rows => _rows.Values;

    /// <summary>Where a row's time ends. It is final once the window starts there or later.</summary>
    public static UnixTime EndOf(IRow row) =>
        row is SlotMessage slot ? UnixTime.Of(slot.Time) + slot.IntervalSeconds : UnixTime.Of(((PeriodMessage)row).End);

    /// <summary>Whether it is a slot's row from when the survey had another interval.</summary>
    public static bool IsOffGrid(IRow row, SurveySettings survey) =>
        row is SlotMessage slot && slot.IntervalSeconds != survey.Grid.IntervalSeconds;

    /// <summary>A copy of a row with other marks.</summary>
    public static IRow Marked(IRow row, long revision, bool final, bool retracted) => row is SlotMessage slot
        ? slot with { Revision = revision, Final = final, Retracted = retracted }
        : (PeriodMessage)row with { Revision = revision, Final = final, Retracted = retracted };

    /// <summary>Each takes the place of any with its key.</summary>
    public void Put(params IEnumerable<IRow> rows)
    {
        foreach (var row in rows)
        {
            _rows[KeyOf(row)] = row;
        }
    }

    /// <summary>
    /// The rows that turn these stored ones into the restated ones, slots before periods. An open row keeps its
    /// figures, since the window's next band decides on those.
    /// </summary>
    /// <param name="restated">All the final rows that should stand in the span of these.</param>
    /// <param name="survey">The survey.</param>
    /// <param name="finalUntil">Where the restated window starts.</param>
    /// <param name="retractsAll">Whether rows go too whose domain or kind of period the survey no longer has.</param>
    public List<IRow> ChangesTo(RowSet restated, Survey survey, UnixTime finalUntil, bool retractsAll)
    {
        var domains = survey.DomainNames.ToHashSet();
        var changes = restated.Rows.Where(IsNews).ToList();
        foreach (var (key, row) in _rows.Where(stored => !restated._rows.ContainsKey(stored.Key)))
        {
            var isKept = domains.Contains(key.Domain)
                && (key.Period is null || survey.Periods.Any(kind => kind.Name == key.Period));
            var isFinal = EndOf(row) <= finalUntil;
            var isOffGrid = IsOffGrid(row, survey);
            var marked = Marked(row, row.Revision, isFinal, row.Retracted || isFinal || isOffGrid);
            if ((isKept || retractsAll) && !marked.Equals(row) && !(isOffGrid && row.Retracted))
            {
                changes.Add(marked);
            }
        }

        return [.. changes.OrderBy(row => (row is PeriodMessage, EndOf(row)))];

        bool IsNews(IRow row) => _rows.GetValueOrDefault(KeyOf(row)) is not { } stored
            || !stored.Equals(Marked(row, stored.Revision, row.Final, row.Retracted));
    }

    private static (string Domain, string? Period, DateTime Start) KeyOf(IRow row) => row is PeriodMessage period
        ? (row.Domain, period.Period, period.Start)
        : (row.Domain, null, ((SlotMessage)row).Time);
}
