using NodaTime;
using NodaTime.Text;

namespace StreamSurvey.Readings;

/// <summary>
/// The <c>input.timeFormat</c> setting: a Noda Time pattern, which also settles the order of day and month.
/// </summary>
internal sealed class TimeFormat
{
    private readonly LocalDateTimePattern? _local;
    private readonly OffsetDateTimePattern? _withOffset;

    /// <exception cref="FormatException">The pattern is not valid.</exception>
    public TimeFormat(string pattern)
    {
        var year = pattern.AsSpan().IndexOfAny('y', 'u');
        var month = pattern.IndexOf('M');
        var day = pattern.LastIndexOf('d');
        if (pattern.Contains('%') || year < 0 || month < 0 || day < 0)
        {
            throw new FormatException("It needs yyyy or yy, M and d. ISO 8601 and Unix times need no format.");
        }

        if (pattern.Contains('h') && !pattern.AsSpan().ContainsAny('t', 'H'))
        {
            throw new FormatException("hh is the 12-hour clock, and needs tt. The 24-hour clock is HH.");
        }

        Order = day < month ? DateOrder.DayFirst : DateOrder.MonthFirst;
        DayFollowsYear = year < day && day < month;

        // .NET and Java spell an offset in their own ways.
        pattern = pattern.EndsWith('z') || pattern.EndsWith('K') || pattern.EndsWith('X')
            ? pattern.TrimEnd('z', 'K', 'X') + "o<G>"
            : pattern;
        if (pattern.Contains("o<", StringComparison.Ordinal))
        {
            _withOffset = OffsetDateTimePattern.CreateWithInvariantCulture(pattern).WithTwoDigitYearMax(69);
        }
        else
        {
            _local = LocalDateTimePattern.CreateWithInvariantCulture(pattern).WithTwoDigitYearMax(69);
        }
    }

    public DateOrder Order { get; }

    /// <summary>Whether 2024-01-02 is in February, so that what looks like ISO 8601 is not.</summary>
    public bool DayFollowsYear { get; }

    public bool TryRead(string text, out Stamp stamp)
    {
        stamp = default;
        if (_local?.Parse(text) is { Success: true } local)
        {
            stamp = StampOf(local.Value, 0, StampKind.Local);
            return true;
        }

        if (_withOffset?.Parse(text) is { Success: true } absolute)
        {
            stamp = StampOf(absolute.Value.LocalDateTime, absolute.Value.Offset.Seconds, StampKind.Utc);
            return true;
        }

        return false;
    }

    private static Stamp StampOf(LocalDateTime time, int offset, StampKind kind) => new(
        Period.DaysBetween(new LocalDate(1970, 1, 1), time.Date),
        (int)((time.TickOfDay + (TimeSpan.TicksPerSecond / 2)) / TimeSpan.TicksPerSecond) - offset,
        kind,
        OffsetMinutes: (short)(offset / 60));
}
