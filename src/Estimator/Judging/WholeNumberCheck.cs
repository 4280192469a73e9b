namespace StreamSurvey.Estimator;

/// <summary>
/// Rules on a feed that may have been in Wh from its first reading, where neither sizes nor a past can show that. Many
/// meters then read large whole numbers that swing as a household's load does. Factories could read so too, which is
/// why this stops the estimate until <c>input.unit</c> is stated, and sets no meter aside.
/// </summary>
internal sealed class WholeNumberCheck(Yardsticks yardsticks)
{
    /// <summary>So many whole numbers on end are no accident of rounding.</summary>
    private const int FewestReadings = 4;

    private const int FewestMeters = 5;

    /// <summary>With sizes, a few such meters are judged by those, and so it takes more.</summary>
    private readonly double _share = yardsticks.HasSizes ? 1.0 / 3 : 0.05;

    /// <param name="column">The slot, which <see cref="MeterLevelCheck"/> has learned from.</param>
    /// <param name="level">The feed's level there.</param>
    /// <param name="memory">Moves on by the slot.</param>
    /// <param name="rulings">Takes what is found.</param>
    public void Judge(SlotColumn column, double level, JudgeMemory memory, List<Ruling> rulings)
    {
        var sizesAgree = yardsticks.HasSizes && level / yardsticks.MedianSize is > 0.1 and < 4;
        var needed = Math.Max(FewestMeters, _share * Math.Max(column.Reported, yardsticks.Quorum));
        var isWhole = yardsticks.Input.Unit is null && !sizesAgree && Count(column.Values, memory.Levels) >= needed;
        if (isWhole)
        {
            var first = memory.Feed.IsWhole ? column.Slot : column.Slot - yardsticks.Day;
            rulings.Add(Ruling.OfFeed(first, column.Slot, ReadingFault.TooLarge));
        }

        // The levels start afresh once the feed is mended.
        memory.Feed = (memory.Feed.IsWhole && !isWhole ? memory.Feed.Unlearned() : memory.Feed) with
        {
            IsWhole = isWhole,
        };
    }

    private int Count(ReadOnlySpan<double> values, ReadOnlySpan<MeterLevel> levels)
    {
        var count = 0;
        var large = 1.5 * yardsticks.Household;
        for (var meter = 0; meter < levels.Length; meter++)
        {
            if (levels[meter] is { HasDecimals: false, HasSwung: true, Readings: >= FewestReadings, Usual: var usual }
                && usual > large && !double.IsNaN(values[meter]))
            {
                count++;
            }
        }

        return count;
    }
}
