namespace StreamSurvey.Pipeline.Tests;

/// <summary>The keys <c>cluster</c> and <c>minMeters</c>, from readings to what is published.</summary>
public class ClusterAndSmallDomainTests
{
    private static readonly PeriodDefinition Hour = new() { Name = "1h", Length = TimeSpan.FromHours(1) };

    [Fact]
    public void ClusterSample_HasTheErrorsOfItsClustersSums_InAStreamAndAFile()
    {
        var plain = Equal(meters: 40) with { Periods = [Hour] };
        string[] clusters = [.. Enumerable.Range(0, 40).Select(k => $"{k / 4}")];
        var survey = plain with { Sample = plain.Sample with { Clusters = clusters } };
        var driver = new Driver(survey);

        driver.Play(Loads(40, 0, 2));

        static double Error(int slots)
        {
            var sums = Loads(40, 0, slots).GroupBy(each => each.Meter / 4)
                .Select(cluster => cluster.Sum(each => each.Value) / 40);
            return Math.Sqrt(10.0 / 9 * sums.Sum(sum => Math.Pow(sum - sums.Average(), 2)));
        }

        Assert.Equal(Error(slots: 1), driver.Band.StandardError[0]!.Value, 1e-12);
        Assert.Equal(Error(slots: 2), driver.Periods[^1].StandardError, 1e-12);
        Assert.Equal(Content(Estimate(survey, Loads(40, 0, 2))), Content(driver.Band));
    }

    [Theory]
    [InlineData(6, false)]
    [InlineData(7, true)]
    public void DomainOfUnderSevenMetersThatAreRead_PublishesNoFigure(int meters, bool oneWithdraws)
    {
        var survey = Equal(meters: 20) with
        {
            Domains = [new("street=a", [.. Enumerable.Range(0, meters)])],
            Changes = oneWithdraws ? [new(Id(0), UnixTime.Epoch, ChangeKind.Withdrawn)] : [],
            Periods = [Hour],
            Alerts = [new() { Name = "high", Above = 0 }, new() { Name = "swing", Change = Hour.Length }],
        };
        var driver = new Driver(survey);

        driver.Play(Loads(20, 0, 20));

        var domain = driver.View.Domains[1];
        Assert.True(domain.Band is { Mean.Length: 0, Total: null, Peak: null });
        Assert.Contains(domain.Band.Warnings, warning => warning.Code == "tooFewMeters");
        Assert.Equal(Content(Estimate(survey, Loads(20, 0, 20), domain: 1)), Content(domain.Band));
        Assert.Equal(["all"], driver.Rows.Select(row => row.Domain).Distinct());
        Assert.Equal(["all"], driver.Periods.Select(row => row.Domain).Distinct());
        Assert.Equal(["all"], driver.Alerts.Select(alert => alert.Domain).Distinct());
    }
}
