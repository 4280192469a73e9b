using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>A time as it was written, before any zone is applied.</summary>
/// <param name="Day">
/// Days since 1970-01-01. Where the order is <see cref="DateOrder.Open"/>, it is read day first.
/// </param>
/// <param name="Second">Since that day's midnight, less any offset; so it may lie outside the day.</param>
/// <param name="Kind">Whether it needs a zone.</param>
/// <param name="Order">What it shows about the order of day and month.</param>
/// <param name="OffsetMinutes">The offset that it was written with.</param>
internal readonly record struct Stamp(
    int Day, int Second, StampKind Kind, DateOrder Order = DateOrder.Irrelevant, short OffsetMinutes = 0)
{
    public const int SecondsPerDay = 86_400;

    /// <summary><see cref="DateOnly.DayNumber"/> of 1970-01-01.</summary>
    public const int EpochDay = 719_162;

    /// <summary>
    /// Since 1970 on its own clock. This is Unix time only where the kind is <see cref="StampKind.Utc"/>.
    /// </summary>
    public long Seconds => ((long)Day * SecondsPerDay) + Second;

    /// <summary>The time of day that the text shows.</summary>
    public int SecondAsWritten => Second + (OffsetMinutes * 60);

    /// <summary>The stamp of a known instant. One that is far out of range stays so, and is set aside later.</summary>
    public static Stamp At(UnixTime time)
    {
        var day = Math.Clamp(time.Seconds / SecondsPerDay, int.MinValue, int.MaxValue);
        return new Stamp((int)day, (int)(time.Seconds % SecondsPerDay), StampKind.Utc);
    }

    /// <summary>
    /// Beside a bare time, a start or an end could be anything's. It is the reading's only if this holds.
    /// </summary>
    public bool IsWithinADayOf(in Stamp other) => Math.Abs(other.Seconds - Seconds) <= SecondsPerDay;

    /// <summary>The stamp with an open order settled.</summary>
    public Stamp In(DateOrder order)
    {
        if (Order != DateOrder.Open || order != DateOrder.MonthFirst)
        {
            return this with { Order = DateOrder.Irrelevant };
        }

        var date = DateOnly.FromDayNumber(Day + EpochDay);
        var swapped = new DateOnly(date.Year, month: date.Day, day: date.Month);
        return this with { Day = swapped.DayNumber - EpochDay, Order = DateOrder.Irrelevant };
    }
}

internal enum StampKind : byte
{
    /// <summary>Read off a clock in the survey's zone.</summary>
    Local,

    Utc,

    /// <summary>
    /// One of a fixed number of periods a day. When the clocks change, exports fill these in different ways.
    /// </summary>
    Period,

    /// <summary>Time that has passed since local midnight, whatever the clocks did.</summary>
    Elapsed,

    // Local, with a letter that says which pass through a repeated hour it is in.
    Summer,
    Winter,
}

internal enum DateOrder : byte
{
    /// <summary>The date reads one way only, and says nothing about other dates.</summary>
    Irrelevant,

    /// <summary>Like 01/02/2024.</summary>
    Open,

    DayFirst,
    MonthFirst,
}
