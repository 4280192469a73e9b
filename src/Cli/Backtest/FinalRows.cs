using StreamSurvey.Contracts;

namespace StreamSurvey.Cli;

/// <summary>
/// Holds each row's latest revision for as long as the window can revise it, and then passes it on. Rows come out in
/// order of their time, and then of their first arrival.
/// </summary>
/// <param name="final">Takes each row once, unless it was retracted.</param>
internal sealed class FinalRows<TKey, TRow>(Action<TRow> final)
    where TKey : notnull
    where TRow : IRow
{
    private readonly Dictionary<TKey, TRow> _rows = [];
    private readonly PriorityQueue<TKey, (DateTime End, long Arrival)> _order = new();
    private long _arrivals;

    /// <param name="key">Tells the row from others.</param>
    /// <param name="end">The end of the row's span.</param>
    /// <param name="row">Its latest revision.</param>
    public void Put(TKey key, DateTime end, TRow row)
    {
        if (!_rows.ContainsKey(key))
        {
            _order.Enqueue(key, (end, _arrivals++));
        }

        _rows[key] = row;
    }

    /// <summary>Passes on the rows that end at or before a time.</summary>
    public void Release(DateTime until)
    {
        while (_order.TryPeek(out var key, out var place) && place.End <= until)
        {
            _order.Dequeue();
            _rows.Remove(key, out var row);
            if (!row!.Retracted)
            {
                final(row);
            }
        }
    }
}
