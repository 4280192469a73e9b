using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>A time as it was written, before any zone is applied.</summary>
/// <param name="Day">Days since 1970-01-01. Where the order is <see cref="DateOrder.Open"/>, it is read day first.</param>
/// <param name="Second">Since that day's midnight, less the stamp's offset if it has one; so it may lie outside the day.</param>
/// <param name="Kind">Whether it needs a zone.</param>
/// <param name="Order">What it shows about the order of day and month.</param>
internal readonly record struct Stamp(int Day, int Second, StampKind Kind, DateOrder Order = DateOrder.Irrelevant)
{
    public const int SecondsPerDay = 86_400;

    /// <summary><see cref="DateOnly.DayNumber"/> of 1970-01-01.</summary>
    public const int EpochDay = 719_162;

    public long Seconds => ((long)Day * SecondsPerDay) + Second;

    /// <summary>The stamp of a known instant. One that is far out of range stays so, and is set aside later.</summary>
    public static Stamp At(UnixTime time)
    {
        var day = Math.Clamp(time.Seconds / SecondsPerDay, int.MinValue, int.MaxValue);
        return new Stamp((int)day, (int)(time.Seconds % SecondsPerDay), StampKind.Utc);
    }

    /// <summary>The stamp with an open order settled.</summary>
    public Stamp In(DateOrder order)
    {
        if (Order != DateOrder.Open || order != DateOrder.MonthFirst)
        {
            return this with { Order = DateOrder.Irrelevant };
        }

        var date = DateOnly.FromDayNumber(Day + EpochDay);
        return new Stamp(new DateOnly(date.Year, month: date.Day, day: date.Month).DayNumber - EpochDay, Second, Kind);
    }
}

internal enum StampKind : byte
{
    /// <summary>Read off a clock in the survey's zone.</summary>
    Local,

    Utc,

    /// <summary>A numbered period of a local day. On the day of a clock change, exports number these in different ways.</summary>
    Period,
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
