namespace StreamSurvey.Estimator.Tests;

/// <summary>A feed whose spacing is not what the survey says would give a plausible wrong mean.</summary>
public sealed class FeedSpacingTests
{
    [Theory]
    [InlineData(new[] { 0, 2, 4, 6 }, true)]
    [InlineData(new[] { 0, 3, 6, 9 }, true)]
    [InlineData(new[] { 0, 1, 2, 4, 6, 8 }, true)]
    [InlineData(new[] { 0, 1, 2, 3, 5 }, false)]
    [InlineData(new[] { 0, 2, 4, 6, 7 }, false)]
    public void Feed_CoarserThanTheSurveyAssumes_PutsAWarningInTheBand(int[] slots, bool warns)
    {
        var driver = new Driver(Equal());

        driver.Play(slots.SelectMany(slot => Loads(10, slot, slot + 1)));

        Assert.Equal(warns, driver.Band.Warnings.Any(warning => warning.Code == "coarseFeed"));
    }

    [Theory]
    [InlineData(10, true)]
    [InlineData(1, false)]
    public void Feed_FinerThanTheSurveyAssumes_PutsAWarningInTheBand(int quarterHourlyMeters, bool warns)
    {
        var driver = new Driver(Equal());

        driver.Send(
            Loads(10, 0, 30)
                .Concat(
                    Loads(quarterHourlyMeters, 0, 30).Select(reading => reading with { Start = reading.Start + 900 })));

        Assert.Equal(30 * quarterHourlyMeters, driver.Letters.Count(letter => letter.Reason == "offGrid"));
        Assert.Equal(warns, driver.Band.Warnings.Any(warning => warning.Code == "offGridFeed"));
    }
}
