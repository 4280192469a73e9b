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
