namespace StreamSurvey.Estimator;

/// <summary>
/// One meter's readings for one slot, where some are finer than the slot. Each way of dividing it is kept apart.
/// </summary>
internal sealed class SlotParts
{
    /// <summary>An array per division, by length; a part that has not come is null.</summary>
    private readonly SortedList<int, (double Value, Rank Rank)?[]> _divisions = [];

    /// <summary>Every part held, with its place in its division.</summary>
    public IEnumerable<(int Index, int Count, double Value, Rank Rank)> All =>
        from division in _divisions.Values
        from part in division.Index()
        where part.Item.HasValue
        select (part.Index, division.Length, part.Item!.Value.Value, part.Item.Value.Rank);

    /// <summary>Takes a part, and returns whether it is the first for its place.</summary>
    public bool Put(int index, int count, double value, in Rank rank)
    {
        if (!_divisions.TryGetValue(count, out var parts))
        {
            _divisions[count] = parts = new (double, Rank)?[count];
        }

        var held = parts[index];
        if (held is null || rank.Replaces(value, held.Value.Value, held.Value.Rank))
        {
            parts[index] = (value, rank);
        }

        return held is null;
    }

    /// <summary>
    /// The sum of the best-ranked division that has all of its parts, with its rank. Null if none has.
    /// </summary>
    public (double Value, Rank Rank)? Total()
    {
        (double Value, Rank Rank)? best = null;
        for (var division = 0; division < _divisions.Count; division++)
        {
            var parts = _divisions.GetValueAtIndex(division);
            if (!Array.TrueForAll(parts, part => part.HasValue))
            {
                continue;
            }

            var (sum, rank) = parts[0]!.Value;
            foreach (var part in parts.AsSpan(1))
            {
                sum += part!.Value.Value;
                rank = rank.Join(part.Value.Rank);
            }

            if (best is null || rank.Replaces(sum, best.Value.Value, best.Value.Rank))
            {
                best = (sum, rank);
            }
        }

        return best;
    }
}
