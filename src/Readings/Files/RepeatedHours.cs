namespace StreamSurvey.Readings;

/// <summary>
/// Holds the readings stamped in an hour that the clocks repeat, and tells its two passes apart by each meter's row order.
/// </summary>
internal sealed class RepeatedHours
{
    private readonly Dictionary<(int Meter, long Week), List<Entry>> _hours = [];

    public void Add(in Draft draft, Mapping mapping)
    {
        // No zone repeats an hour twice in a week, nor on the Wednesday night where weeks since 1970 part.
        var key = (draft.Meter, mapping.Early / (7 * Stamp.SecondsPerDay));
        if (!_hours.TryGetValue(key, out var entries))
        {
            _hours[key] = entries = [];
        }

        entries.Add(new Entry(draft, mapping));
    }

    /// <summary>Each draft with its instant, or with null where row order does not settle it.</summary>
    /// <param name="direction">1 if the file runs forward in time, -1 if backward, and 0 if it has no order.</param>
    public IEnumerable<(Draft Draft, long? Instant)> Resolve(int direction)
    {
        foreach (var entries in _hours.Values)
        {
            if (direction != 0)
            {
                Assign(direction > 0 ? entries : [.. Enumerable.Reverse(entries)]);
            }

            foreach (var entry in entries)
            {
                var isLate = entry.IsLate ?? (entry.Mapping.Kind == MappingKind.EndOfRepeat ? true : null);
                yield return (entry.Draft, isLate is { } late ? late ? entry.Mapping.Late : entry.Mapping.Early : null);
            }
        }
    }

    private static void Assign(List<Entry> entries)
    {
        List<List<Entry>> passes = [[]];
        foreach (var entry in entries)
        {
            if (passes[^1] is [.., var last] && entry.Minute < last.Minute)
            {
                passes.Add([]);
            }

            passes[^1].Add(entry);
        }

        // The clock steps back once; or an odd number of times, where the same rows come again.
        if (passes.Count % 2 == 0 && Enumerable.Range(2, passes.Count - 2).All(pass => SameTimes(passes[pass], passes[pass - 2])))
        {
            for (var pass = 0; pass < passes.Count; pass++)
            {
                passes[pass].ForEach(entry => entry.IsLate = pass % 2 == 1);
            }
        }
        else if (passes.Count == 1)
        {
            // It never steps back in hourly rows, or in rows sorted by their local time. There, each time comes twice.
            var times = entries.GroupBy(entry => (entry.Minute, entry.Draft.Revision, entry.Draft.Status));
            foreach (var pair in times.Where(same => same.Count() == 2))
            {
                (pair.First().IsLate, pair.Last().IsLate) = (false, true);
            }
        }
    }

    private static bool SameTimes(List<Entry> one, List<Entry> other) =>
        one.Select(entry => entry.Minute).SequenceEqual(other.Select(entry => entry.Minute));

    private sealed class Entry(Draft draft, Mapping mapping)
    {
        public Draft Draft => draft;

        public Mapping Mapping => mapping;

        /// <summary>Rounded, so that a clock's jitter is not taken for a step back.</summary>
        public long Minute => (mapping.Early + 30) / 60;

        public bool? IsLate { get; set; }
    }
}
