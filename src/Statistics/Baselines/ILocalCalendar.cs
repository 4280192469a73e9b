namespace StreamSurvey.Statistics;

/// <summary>The clock that a population lives by, in slots.</summary>
internal interface ILocalCalendar
{
    /// <summary>The slots in 24 hours.</summary>
    int SlotsPerDay { get; }

    /// <summary>The slot at the same time on the local clock, so many days earlier.</summary>
    long DaysBefore(long slot, int days);
}
