using StreamSurvey.Contracts;

namespace StreamSurvey.Estimator;

/// <summary>
/// Finds the level of a slot's readings as a whole, and rules on the feed where that level can only be another unit's.
/// A level is the median of the readings other than zero, each divided by its meter's scale, so it is in kWh.
/// </summary>
internal sealed class FeedLevelCheck(Yardsticks yardsticks)
{
    /// <summary>Fewer readings have no useful median, unless they are most of a small sample.</summary>
    private const int FewestReadings = 15;

    /// <summary>No population's level moves by this factor. A change of unit moves it by 1,000.</summary>
    private const double UnitJump = 100;

    /// <summary>Readings that are this many times their sizes are in Wh, whatever the time of day.</summary>
    private const double OverSizes = 200;

    /// <summary>Once that is found, it holds for the slots around it that are this many times their sizes.</summary>
    private const double StillOverSizes = 20;

    /// <summary>A bin holds the doubles that share their exponent and two more bits, so it is a fifth wide.</summary>
    private const int BinShift = 50;

    /// <summary>The bins reach from 2^-40 to 2^40 kWh.</summary>
    private const int FirstBin = (1023 - 40) << 2;
    private const int Bins = 80 << 2;

    private readonly int[] _counts = new int[Bins];
    private readonly double[] _inverseScales = Array.ConvertAll(yardsticks.Scales, scale => 1 / scale);
    private readonly int _fewest = Math.Clamp((yardsticks.Meters + 1) / 2, 3, FewestReadings);

    /// <summary>Returns the level that the slot's readings are held to, or 0 while none is known.</summary>
    public double Judge(SlotColumn column, JudgeMemory memory, List<Ruling> rulings)
    {
        var feed = memory.Feed;
        var count = CountIntoBins(column.Values);

        // In a power cut, the few meters that still run are not typical.
        if (count < _fewest || count < feed.Readings / 2)
        {
            return feed.Usual;
        }

        var level = Quantile(count / 2);
        var fault = FaultOf(level, feed);
        if (fault != ReadingFault.None)
        {
            rulings.Add(Ruling.OfFeed(column.Slot, column.Slot, fault));
        }

        var oversizedFrom = JudgeAgainstSizes(Quantile(count * 2 / 3), column.Slot, ref feed);
        if (oversizedFrom is { } first)
        {
            rulings.Add(Ruling.OfFeed(first, column.Slot, ReadingFault.TooLarge));
        }

        // A slot's own level is trusted only so far, since a third of its readings may be faulty.
        var heldTo = feed.Slots == 0 ? level : Math.Clamp(level, feed.Usual / 2, 4 * feed.Usual);
        var isSound = fault == ReadingFault.None && oversizedFrom is null && level < UnitJump * heldTo;
        memory.Feed = isSound ? feed.After(level, count, yardsticks.Day) : feed;
        return heldTo;
    }

    private static bool IsFinerThanWattHours(double kilowattHours) => kilowattHours < 0.0009;

    private ReadingFault FaultOf(double level, in FeedLevel feed)
    {
        if (feed.Slots == 0)
        {
            return ReadingFault.None;
        }

        if (level > UnitJump * feed.Usual && level > yardsticks.Household)
        {
            return ReadingFault.TooLarge;
        }

        // Meters on standby in a power cut still count whole watt-hours.
        var drop = feed.Lowest / level;
        return drop is > UnitJump and < UnitJump * UnitJump && IsFinerThanWattHours(level)
            ? ReadingFault.TooSmall
            : ReadingFault.None;
    }

    /// <summary>The first slot to rule on, if a third of the readings are too large for their sizes.</summary>
    private Slot? JudgeAgainstSizes(double upperThird, Slot slot, ref FeedLevel feed)
    {
        var multiple = upperThird / yardsticks.MedianSize;
        if (!yardsticks.HasSizes || yardsticks.Input.Unit is not null || multiple <= StillOverSizes)
        {
            feed = feed with { OverSizesFrom = default, IsOverSizes = false };
            return null;
        }

        if (feed.IsOverSizes)
        {
            return slot;
        }

        var from = feed.OverSizesFrom == default ? slot : feed.OverSizesFrom;
        feed = feed with { OverSizesFrom = from, IsOverSizes = multiple > OverSizes };
        return feed.IsOverSizes ? from : null;
    }

    private int CountIntoBins(ReadOnlySpan<double> values)
    {
        var counts = _counts.AsSpan();
        var inverseScales = _inverseScales.AsSpan(0, values.Length);
        var count = 0;
        counts.Clear();
        for (var meter = 0; meter < values.Length; meter++)
        {
            var scaled = Math.Abs(values[meter]) * inverseScales[meter];

            // Error codes are set aside one by one, even if every meter sends one.
            if (scaled > 0 && !MeterLevelCheck.IsErrorCode(values[meter]))
            {
                counts[Math.Clamp((int)(BitConverter.DoubleToInt64Bits(scaled) >> BinShift) - FirstBin, 0, Bins - 1)]++;
                count++;
            }
        }

        return count;
    }

    /// <summary>The middle of the bin that holds the reading with so many below it.</summary>
    private double Quantile(int below)
    {
        var bin = 0;
        while ((below -= _counts[bin]) >= 0)
        {
            bin++;
        }

        return BitConverter.Int64BitsToDouble(((long)(FirstBin + bin) << BinShift) + (1L << (BinShift - 1)));
    }
}

/// <summary>What the slots that were read rightly show of the feed. The default knows nothing.</summary>
internal readonly record struct FeedLevel
{
    /// <summary>How many slots it has learned from, up to a week's.</summary>
    public int Slots { get; init; }

    /// <summary>Their mean level.</summary>
    public double Usual { get; init; }

    /// <summary>Their lowest level. It doubles in a day without one as low.</summary>
    public double Lowest { get; init; }

    /// <summary>Their mean number of readings other than zero.</summary>
    public double Readings { get; init; }

    /// <summary>Since when the readings have been well above their sizes. The default says that they are not.</summary>
    public Slot OverSizesFrom { get; init; }

    /// <summary>Whether they have been so far above that they are ruled out.</summary>
    public bool IsOverSizes { get; init; }

    /// <summary>Whether the last slot was ruled out for its large whole numbers.</summary>
    public bool IsWhole { get; init; }

    public FeedLevel After(double level, int readings, int slotsPerDay)
    {
        var slots = Math.Min(Slots + 1, 7 * slotsPerDay);
        return this with
        {
            Slots = slots,
            Usual = Usual + ((level - Usual) / slots),
            Readings = Readings + ((readings - Readings) / slots),
            Lowest = Slots == 0 ? level : Math.Min(level, Lowest * (1 + (0.7 / slotsPerDay))),
        };
    }

    /// <summary>Forgets the levels, which came from readings that have since been ruled out.</summary>
    public FeedLevel Unlearned() => this with { Slots = 0, Usual = 0, Readings = 0 };
}
