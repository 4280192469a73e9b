using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>
/// For <c>input.interval: auto</c>. It holds one file's drafts, and gives each the step that its meter keeps around it.
/// A step counts where it comes three times running; a longer one that does not is a gap.
/// </summary>
internal sealed class InferredSpans(ReadingRules rules, string fileName)
{
    private const int LeastRun = 3;

    private readonly List<(Draft Draft, UnixTime Instant)> _drafts = [];

    public void Add(in Draft draft, UnixTime instant)
    {
        if (_drafts.Count == FileLimits.InferredReadings)
        {
            throw new InputException(
                $"{fileName}, line {draft.Line}: input.interval auto takes up to "
                + $"{UserText.Number(FileLimits.InferredReadings)} readings a file. Split the file by meter.");
        }

        _drafts.Add((draft, instant));
    }

    /// <summary>The drafts in file order, each with its span. One that has no neighbour keeps the survey's.</summary>
    public IEnumerable<(Draft Draft, UnixTime Instant)> WithSpans()
    {
        var spans = new int[_drafts.Count];
        var series =
            Enumerable.Range(0, _drafts.Count).GroupBy(row => (_drafts[row].Draft.Meter, _drafts[row].Draft.Channel));
        foreach (var rows in series)
        {
            // An end stamp looks back for its span, so those are taken from the last to the first.
            var sign = rules.Times.MarksEnd(_drafts[rows.First()].Draft) ? -1 : 1;
            long PlaceOf(int row) => sign * ((_drafts[row].Instant.Seconds + 30) / 60 * 60);
            var places = rows.Select(PlaceOf).Distinct().Order().ToArray();
            var inferred = SpansAt(places);
            foreach (var row in rows)
            {
                spans[row] = inferred[Array.BinarySearch(places, PlaceOf(row))];
            }
        }

        return _drafts.Select((entry, row) => (entry.Draft with { Seconds = spans[row] }, entry.Instant));
    }

    /// <summary>
    /// The span of the reading at each place, given in ascending seconds. Each span runs towards the next.
    /// </summary>
    private int[] SpansAt(long[] places)
    {
        var gaps = places.Zip(places.Skip(1), (place, next) => next - place).ToArray();
        var isStep = new bool[gaps.Length];
        for (int start = 0, end = 1; start < gaps.Length; start = end++)
        {
            while (end < gaps.Length && gaps[end] == gaps[start])
            {
                end++;
            }

            isStep.AsSpan(start..end).Fill(end - start >= LeastRun && rules.IsValidSpan(gaps[start]));
        }

        // Before the first run, the step is that run's. With no run at all, it is the shortest gap.
        var step = Array.IndexOf(isStep, true) is >= 0 and var first
            ? gaps[first]
            : gaps.Where(rules.IsValidSpan).DefaultIfEmpty(rules.Seconds).Min();
        var spans = new int[places.Length];
        for (var i = 0; i < places.Length; i++)
        {
            var gap = i < gaps.Length ? gaps[i] : long.MaxValue;
            step = i < gaps.Length && isStep[i] ? gap : step;
            var isLongDay = step == Stamp.SecondsPerDay && gap == step + 3600;
            spans[i] = (int)(isLongDay || (gap < step && rules.IsValidSpan(gap)) ? gap : step);
        }

        return spans;
    }
}
