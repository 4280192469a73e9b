namespace StreamSurvey.Surveys.Tests;

public sealed class AlertAndPeriodKeyTests
{
    [Fact]
    public void Keys_AreRead()
    {
        var survey = SurveyLoader.Settings(
        [
            """alerts=[{"name": "odd", "anomaly": 4.5, "for": "2h"}]""",
            """quietDates=["2026-04-06", "02-29"]""",
            """periods=["1h", {"name": "night", "from": "24:00", "to": "7:00"}]""",
        ]);

        Assert.Equal([new AlertRule { Name = "odd", Anomaly = 4.5, For = TimeSpan.FromHours(2) }], survey.Alerts);
        Assert.Equal([new(2026, 4, 6), new QuietDate(null, 2, 29)], survey.QuietDates);
        Assert.Equal(
            [
                new() { Name = "1h", Length = TimeSpan.FromHours(1) },
                new PeriodDefinition { Name = "night", To = TimeSpan.FromHours(7) },
            ],
            survey.Periods);
    }

    [Theory]
    [InlineData("0.4", 0.4, false)]
    [InlineData("\"4.5MW\"", 4.5, true)]
    [InlineData("\"4.5 MW\"", 4.5, true)]
    [InlineData("\"4.5mw\"", 4.5, true)]
    [InlineData("\"-250 kW\"", -0.25, true)]
    [InlineData("\"1.5GW\"", 1500, true)]
    public void Limit_IsPerMeter_OrAPowerWithItsUnit(string text, double limit, bool isInMegawatts)
    {
        var survey = SurveyLoader.Settings([$$"""alerts=[{"name": "a", "below": {{text}}, "severity": "info"}]"""]);

        Assert.Equal(
            [new() { Name = "a", Below = limit, IsInMegawatts = isInMegawatts, Severity = AlertSeverity.Info }],
            survey.Alerts);
    }

    [Theory]
    [InlineData("2026-07-02T08:00", "2026-07-02T06:00:00Z")]
    [InlineData("2026-07-02 08:00:30", "2026-07-02T06:00:30Z")]
    [InlineData("2026-07-02T08:00Z", "2026-07-02T08:00:00Z")]
    [InlineData("2026-07-02", "2026-07-01T22:00:00Z")]
    [InlineData("2026-10-25T02:30+01:00", "2026-10-25T01:30:00Z")]
    public void QuietSpan_IsInTheSurveysZone_UnlessItHasAnOffset(string from, string utc)
    {
        var survey = SurveyLoader.Settings(
            [$$"""quiet=[{"from": "{{from}}", "to": "2027-01-01", "reason": "Works"}]""", "timeZone=Europe/Paris"]);

        Assert.Equal((utc, "all"), (survey.Quiet[0].From.ToString(), survey.Quiet[0].Domain));
    }

    [Theory]
    [InlineData("write \"4.5MW\"", """alerts=[{"name": "a", "above": "4.5mW"}]""")]
    [InlineData("kW, MW or GW", """alerts=[{"name": "a", "above": "4.5MWh"}]""")]
    [InlineData("kW, MW or GW", """alerts=[{"name": "a", "above": "4,500 kW"}]""")]
    [InlineData("kW, MW or GW", """alerts=[{"name": "a", "above": "1e308GW"}]""")]
    [InlineData("critical", """alerts=[{"name": "a", "above": 1, "severity": "high"}]""")]
    [InlineData("the key is missing", """quiet=[{"from": "2026-03-02T08:00"}]""")]
    [InlineData("Give a later time", """quiet=[{"from": "2026-03-02T08:00", "to": "2026-03-02T08:00"}]""")]
    [InlineData("one instant", """quiet=[{"from": "02/03/2026 08:00", "to": "2026-03-02T09:00"}]""")]
    [InlineData("skip or repeat", """quiet=[{"from": "2026-10-25T02:30", "to": "2026-11-01"}]""", "timeZone=CET")]
    [InlineData("skip or repeat", """quiet=[{"from": "2026-03-29T02:30", "to": "2026-11-01"}]""", "timeZone=CET")]
    [InlineData("not an IANA zone", """quiet=[{"from": "2026-03-02", "to": "2026-03-03"}]""", "timeZone=Atlantis")]
    [InlineData("exactly one of", """alerts=[{"name": "a", "anomaly": 4, "above": 1}]""")]
    [InlineData("usual errors from 1 to 100", """alerts=[{"name": "a", "anomaly": 0.1}]""")]
    [InlineData("1m or more", """alerts=[{"name": "a", "anomaly": 4}]""", "interval=10s", "window=1h")]
    [InlineData("longer than the window", """alerts=[{"name": "a", "above": 4, "for": "8d"}]""")]
    [InlineData("would never fire", """alerts=[{"name": "a", "anomaly": 4, "for": "4d"}]""")]
    [InlineData("12-25 for every year", """quietDates=["25-12"]""")]
    [InlineData("divides a day", """periods=["7d"]""")]
    [InlineData("would split a slot", """periods=["15m"]""")]
    [InlineData("would split a slot", """periods=[{"name": "a", "from": "16:10", "to": "19:00"}]""")]
    [InlineData("the key is missing", """periods=[{"name": "a", "from": "16:00"}]""")]
    [InlineData("two periods are named '1h'", """periods=["1h", "1h"]""")]
    [InlineData("Asia/Kolkata would split", """periods=["1d"]""", "interval=1h", "timeZone=Asia/Kolkata")]
    [InlineData("not an IANA zone", """periods=["1d"]""", "timeZone=Atlantis")]
    public void FaultyKey_IsRefusedWithItsCause(string cause, params string[] keys) =>
        Assert.Contains(
            cause, Assert.Single(Assert.Throws<InputException>(() => SurveyLoader.Settings(keys)).Problems));
}
