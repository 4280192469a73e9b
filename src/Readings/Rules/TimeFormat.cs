using NodaTime;
using NodaTime.Text;

namespace StreamSurvey.Readings;

/// <summary>
/// The <c>input.timeFormat</c> setting: a Noda Time pattern, which also settles the order of day and month.
/// </summary>
internal sealed class TimeFormat
{
    private readonly OffsetDateTimePattern _pattern;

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
        _pattern = OffsetDateTimePattern.CreateWithInvariantCulture(pattern).WithTwoDigitYearMax(69);
    }

    public DateOrder Order { get; }

    /// <summary>Whether 2024-01-02 is in February, so that what looks like ISO 8601 is not.</summary>
    public bool DayFollowsYear { get; }

    public bool TryRead(string text, out Stamp stamp)
    {
        var parsed = _pattern.Parse(text);
        var time = parsed.Success ? parsed.Value : default;
        stamp = new Stamp(
            Period.DaysBetween(new LocalDate(1970, 1, 1), time.Date),
            (int)((time.TickOfDay + (TimeSpan.TicksPerSecond / 2)) / TimeSpan.TicksPerSecond) - time.Offset.Seconds,
            _pattern.PatternText.Contains("o<", StringComparison.Ordinal) ? StampKind.Utc : StampKind.Local,
            OffsetMinutes: (short)(time.Offset.Seconds / 60));
        return parsed.Success;
    }
}
