using StreamSurvey.Contracts;

namespace StreamSurvey.Cli;

/// <summary>
/// Passes on each row's last revision, unless it is retracted: the final one, or the last of an open row.
/// </summary>
/// <param name="take">Is given each row once.</param>
internal sealed class LastRows<TKey, TRow>(Action<TRow> take)
    where TKey : notnull
    where TRow : IRow
{
    private readonly Dictionary<TKey, (long Arrival, TRow Row)> _open = [];
    private long _arrivals;

    public void Put(TKey key, TRow row)
    {
        var arrival = _open.Remove(key, out var before) ? before.Arrival : _arrivals++;
        if (!row.Final)
        {
            _open[key] = (arrival, row);
        }
        else if (!row.Retracted)
        {
            take(row);
        }
    }

    /// <summary>
    /// Passes on the rows that are still open, in order of their ends and then of their first arrival.
    /// </summary>
    public void Finish(Func<TRow, DateTime> endOf)
    {
        foreach (var (_, row) in _open.Values.Where(each => !each.Row.Retracted)
            .OrderBy(each => (endOf(each.Row), each.Arrival)))
        {
            take(row);
        }
    }
}
