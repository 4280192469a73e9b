namespace StreamSurvey.BandPublisher.Tests;

public sealed class ChangedBandTests
{
    private const int Meters = 40;
    private const int Areas = 4;

    private static readonly Survey WithAreas = Equal(Meters) with
    {
        Domains =
        [
            .. Enumerable.Range(0, Areas).Select(area => new DomainDefinition(
                $"area={area}", [.. Enumerable.Range(0, Meters).Where(meter => meter % Areas == area)])),
        ],
    };

    [Fact]
    public void Correction_SendsOnlyTheBandsThatItChanges_AndAMoveSendsAll()
    {
        var driver = new Driver(WithAreas);
        driver.Play(Loads(Meters, 0, 14));
        var sent = driver.Bands.Count;

        driver.Send(At(meter: 6, slot: 10, value: 3));

        Assert.Equal(14 * (Areas + 1), sent);
        Assert.Equal(["all", "area=2"], driver.Bands.Skip(sent).Select(band => band.Domain));
        Assert.All(driver.View.Domains, shown => Assert.Same(LastOf(driver, shown.Band.Domain), shown.Band));

        driver.Play(Loads(Meters, 14, 15));

        Assert.Equal(WithAreas.DomainNames, driver.Bands.Skip(sent + 2).Select(band => band.Domain));
    }

    [Fact]
    public void WarningForEveryDomain_SendsEveryBandAgain()
    {
        var driver = new Driver(WithAreas);
        driver.Play(Loads(Meters, 0, 3));

        driver.Append([], new Warning("doubtfulUnit", "Check the unit."));

        Assert.All(WithAreas.DomainNames, name => Assert.Contains(
            LastOf(driver, name).Warnings, warning => warning.Code == "doubtfulUnit"));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void LastBandOfEachDomain_IsTheFileResult_ThroughLateReadingsAndRestarts(int seed)
    {
        var random = new Random(seed);
        var byLateness = Loads(Meters, 0, 12).ToLookup(_ => random.NextDouble() < 0.04);
        List<Reading> accepted = [.. byLateness[false]];
        var driver = new Driver(WithAreas);
        driver.Play(accepted);

        foreach (var late in byLateness[true].Concat(accepted[..10].Select(old => old with { Value = 2 })))
        {
            accepted.RemoveAll(old => old.Meter == late.Meter && old.Start == late.Start);
            accepted.Add(late);
            driver.Send(late);
            if (random.Next(4) == 0)
            {
                driver.Commit();
                driver.Restart();
            }

            Assert.All(WithAreas.DomainNames.Index(), domain => Assert.Equal(
                Content(Estimate(WithAreas, accepted, domain: domain.Index)), Content(LastOf(driver, domain.Item))));
        }
    }

    private static BandMessage LastOf(Driver driver, string domain) => driver.Bands.Last(band => band.Domain == domain);
}
