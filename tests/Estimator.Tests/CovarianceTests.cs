namespace StreamSurvey.Estimator.Tests;

public sealed class CovarianceTests
{
    [Fact]
    public void Snapshots_ComputedLaterAndInAnyOrder_AreThoseOfTheirOwnMoment()
    {
        var random = new Random(1);
        var driver = new Driver(Equal(windowSlots: 6) with { MaxGap = TimeSpan.Zero });
        var sent = new List<Reading>();
        var taken = new List<(WindowCovariance Snapshot, Reading[] Readings)>();
        foreach (var slot in Enumerable.Range(0, 30).Where(slot => slot % 7 != 4))
        {
            Reading[] readings = [.. Loads(10, slot, slot + 1), At(3, Math.Max(0, slot - 1), slot, revision: slot + 1)];
            sent.AddRange(readings);
            driver.Send(readings);
            taken.Add((driver.Covariance(DomainDefinition.All)!, [.. sent.OrderBy(reading => reading.Start)]));
        }

        foreach (var (snapshot, readings) in random.GetItems(taken.ToArray(), 100))
        {
            var expected = FileWindow.Roll(driver.Survey, [readings], null).Covariance(DomainDefinition.All)!.ToView();

            Assert.Equal(expected.Times, snapshot.ToView().Times);
            Assert.Equal(expected.Values, snapshot.ToView().Values);
        }
    }

    [Fact]
    public async Task ARequest_ForASurveyThatIsAbsentOrStops_GetsNoCovariance()
    {
        var requests = new CovarianceRequests();
        var inbox = requests.Open("test");

        var waiting = requests.FetchAsync("test", DomainDefinition.All, default);
        Assert.False(waiting.IsCompleted);
        inbox.Close();

        Assert.Null(await waiting);
        Assert.Null(await requests.FetchAsync("other", DomainDefinition.All, default));
    }
}
