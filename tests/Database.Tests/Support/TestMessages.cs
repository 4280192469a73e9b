namespace StreamSurvey.Database.Tests;

/// <summary>Messages whose figures all differ, so that no two columns can be swapped unnoticed.</summary>
internal static class TestMessages
{
    /// <summary>A moment of publication, so many seconds after an arbitrary one.</summary>
    public static DateTime Moment(double seconds) =>
        new DateTime(2026, 3, 1, 0, 0, 0, DateTimeKind.Utc).AddSeconds(seconds);

    public static SlotMessage SlotRow(int slot, long revision, string domain = "all", string survey = "test") => new()
    {
        Survey = survey,
        Domain = domain,
        Time = TimeOf(slot),
        Revision = revision,
        IntervalSeconds = HalfHour,
        Wave = 2,
        Mean = revision + 0.1,
        StandardError = 0.02,
        ResponseRate = 0.75,
        Confidence = 0.95,
        Lower = revision + 0.05,
        Upper = revision + 0.15,
        PopulationSize = 100,
        Mw = revision + 0.2,
        LowerMw = revision + 0.19,
        UpperMw = revision + 0.21,
        RobustMean = 0.3,
        Expected = 0.4,
    };

    public static PeriodMessage HourRow(int hour, long revision, string domain = "all") => new()
    {
        Survey = "test",
        Domain = domain,
        Period = "1h",
        Start = TimeOf(2 * hour),
        End = TimeOf(2 * (hour + 1)),
        Revision = revision,
        Complete = true,
        Slots = 2,
        Mean = revision + 0.1,
        StandardError = 0.02,
        Confidence = 0.95,
        Lower = revision + 0.05,
        Upper = revision + 0.15,
        PopulationSize = 100,
        ResponseRate = 0.75,
        Mwh = revision + 0.5,
        LowerMwh = revision + 0.25,
        UpperMwh = revision + 0.75,
    };

    /// <summary>Three slots, of which the second has no estimate.</summary>
    public static BandMessage Band(int first, long revision, string domain = "all") => new()
    {
        Survey = "test",
        Domain = domain,
        Revision = revision,
        Start = TimeOf(first),
        End = TimeOf(first + 3),
        IntervalSeconds = HalfHour,
        PopulationSize = 100,
        SampleSize = 10,
        Confidence = 0.95,
        Band = "bootstrap",
        Variance = "hajek",
        Critical = new(2.5, 3.5),
        Mean = [revision + 0.1, null, 0.2],
        StandardError = [0.01, null, 0.02],
        Lower = [0.03, null, 0.04],
        Upper = [0.5, null, 0.6],
        ResponseRate = [1, 0, 0.9],
        RobustMean = [0.11, null, 0.21],
        Expected = [0.12, 0.13, 0.22],
        Census = [0.14, null, null],
        Forecast = [0.15, 0.16, 0.23],
        Total = null,
        Peak = new(TimeOf(first), 1, 0.5, 1.5),
        Warnings = [new("lowResponse", "It's \"weak\".")],
    };

    public static AlertMessage Alert(int slot, long revision, string state = AlertMessage.Firing) => new()
    {
        Survey = "test",
        Domain = "all",
        Rule = "peak",
        State = state,
        Time = TimeOf(slot),
        Severity = "critical",
        Since = TimeOf(slot - 1),
        Reason = state == AlertMessage.Resolved ? AlertMessage.Recovered : null,
        WindowEnd = TimeOf(slot + 1),
        Revision = revision,
        Message = "It's high'); drop table streamsurvey.alerts; --",
        Figures = new Dictionary<string, double> { ["limit"] = 0.5, ["mean"] = 0.75 },
    };
}
