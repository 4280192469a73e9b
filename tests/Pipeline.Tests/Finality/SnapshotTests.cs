using static StreamSurvey.Testing.TestHouseholds;

namespace StreamSurvey.Pipeline.Tests;

public sealed class SnapshotTests
{
    /// <summary>Never make it again. A later version gets a sample of its own.</summary>
    private static readonly string Frozen = Repository.File("tests/Pipeline.Tests/Finality/snapshot-1.bin");

    /// <summary>
    /// Ten days, of which the snapshot's replay reads less than two. One meter turned to Wh on the second.
    /// </summary>
    private static Driver Stopped()
    {
        var town = new TestHouseholds(meters: 8, slots: 10 * Day, hasSizes: false);
        var driver = new Driver(town.Survey with { Window = TimeSpan.FromHours(4), Fill = Statistics.FillMethod.Size });
        driver.Topics.PartBytes = 5000;
        driver.Play(town.InWattHours((meter, slot) => meter == 3 && slot >= Day));
        driver.Stop();
        return driver;
    }

    [Fact]
    public void Version1_RestoresLastWeeksCurve_AndTheJudgesVerdict_FromTheEndOfTheLog()
    {
        var driver = Stopped();
        var (band, lastWeek) = (driver.Band, driver.View.Domains[0].LastWeek);
        driver.Topics.Snapshots.Clear();
        driver.Topics.Snapshots.Add(("test/0", File.ReadAllBytes(Frozen)));

        driver.Restart(retainedFrom: 7 * Day);

        Assert.False(driver.Plan.IsLongStart);
        Assert.Equal(Content(band), Content(driver.Band));
        Assert.All(
            lastWeek.Zip(driver.View.Domains[0].LastWeek),
            pair => Assert.Equal(pair.First!.Value, pair.Second!.Value, 1e-12));
    }

    [Theory]
    [InlineData("lacks its last part", true)]
    [InlineData("lacks its first part", true)]
    [InlineData("has a flipped bit", true)]
    [InlineData("is of a later version", true)]
    [InlineData("is the only one, and lacks its last part", false)]
    public void ASnapshotThatIsNotWhole_CostsALongerStart_AndNothingElse(string damage, bool hasEarlier)
    {
        var driver = Stopped();
        var (band, lastWeek, finals) =
            (driver.Band, driver.View.Domains[0].LastWeek, driver.Rows.Count(row => row.Final));
        var parts = driver.Topics.Snapshots;
        var first = parts.FindLastIndex(parts.Count - 2, part => part.Key == "test/0") + 1;
        Assert.True(first > 0 && parts.Count - first > 2);
        switch (damage)
        {
            case "lacks its first part":
                parts.RemoveAt(first);
                break;
            case "has a flipped bit":
                parts[^2].Value[99] ^= 1;
                break;
            case "is of a later version":
                parts[first].Value[0]++;
                break;
            default:
                parts.RemoveAt(parts.Count - 1);
                break;
        }

        parts.RemoveRange(0, hasEarlier ? 0 : first);
        driver.Restart();

        Assert.Equal((!hasEarlier, 0), (driver.Plan.IsLongStart, driver.Plan.From.Value));
        Assert.Equal(Content(band), Content(driver.Band));
        Assert.Equal(lastWeek, driver.View.Domains[0].LastWeek);
        Assert.Equal(finals, driver.Rows.Count(row => row.Final));
    }
}
