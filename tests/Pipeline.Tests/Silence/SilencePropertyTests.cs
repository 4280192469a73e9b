using static StreamSurvey.Pipeline.Tests.Town;

namespace StreamSurvey.Pipeline.Tests;

/// <summary>Each seed gives a fleet with lost readings, cuts, lost uploads and meters that stay dark.</summary>
public sealed class SilencePropertyTests
{
    private const int Days = 16;
    private const int Meters = 80;

    public static TheoryData<int> Seeds => [.. Enumerable.Range(
        0, int.TryParse(Environment.GetEnvironmentVariable("STREAMSURVEY_STORIES"), out var asked) ? asked : 6)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void FinalRows_AreThoseOfFiles_AndKillsChangeNoRowOrAlert(int seed)
    {
        var random = new Random(seed);
        var town = Invent(random);
        var unbroken = town.Play(0, Days * Day);
        var broken = new Driver(town.Survey);

        for (var slot = 0; slot < Days * Day; slot++)
        {
            town.Play(slot, slot + 1, broken);
            if (random.Next(20) == 0)
            {
                broken.Stop();
            }

            if (random.Next(150) == 0)
            {
                broken.Topics.LoseUnacknowledged(random);
                broken.RestartEstimator(town.Survey);
            }
        }

        Assert.Equal(FinalRows(unbroken), FinalRows(broken));
        Assert.Equal(FinalPeriods(unbroken), FinalPeriods(broken));
        Assert.Equal(Changes(unbroken), Changes(broken));
        Assert.Equal(Content(unbroken.Band), Content(broken.Band));

        var prompt = new Driver(town.Survey);
        prompt.Play(town.Sent);
        Assert.Equal(Content(Estimate(town.Survey, town.Sent, prompt.Band.End)), Content(prompt.Band));
        Assert.Equal(FinalRows(prompt).Take(FinalRows(unbroken).Count), FinalRows(unbroken));
        Assert.Contains(prompt.Bands, band => band.Warnings.Any(warning => warning.Code == "blackout"));
    }

    private static Town Invent(Random random)
    {
        var rate = random.GetItems([0, 0.01, 0.1], 1)[0];
        bool[] lost = [.. Enumerable.Range(0, Meters * Days * Day).Select(_ => random.NextDouble() < rate)];
        for (var cut = 0; cut < 4; cut++)
        {
            var from = cut == 1 ? random.Next(3, 8) * Day : random.Next(3 * Day, 12 * Day);
            var length = cut == 0 ? 9 : random.GetItems([2, 7, Day, 3 * Day, Days * Day], 1)[0];
            var meters = Enumerable.Range(0, Meters).Where(meter => cut == 0 ? meter % 3 == 1 : meter % 6 == cut - 1);
            foreach (var meter in meters)
            {
                for (var slot = from; slot < Math.Min(from + length, Days * Day); slot++)
                {
                    lost[(slot * Meters) + meter] = true;
                }
            }
        }

        return new(Days, Meters, windowDays: random.GetItems([2, 4, 9], 1)[0], seed: random.Next())
        {
            DailyOf20 = random.GetItems([0, 5, 9], 1)[0],
            Habit = (meter, slot) => meter % 6 == 0 && slot % Day < 12 ? 6 : 1,
            IsSilent = (meter, slot) => lost[(slot * Meters) + meter],
        };
    }

    private static List<SlotMessage> FinalRows(Driver driver) =>
    [
        .. driver.Rows.Where(row => row is { Final: true, Retracted: false }).Select(row => row with { Revision = 0 })
            .OrderBy(row => (row.Time, row.Domain)),
    ];

    private static List<PeriodMessage> FinalPeriods(Driver driver) =>
    [
        .. driver.Periods.Where(row => row.Final).Select(row => row with { Revision = 0 })
            .OrderBy(row => (row.Start, row.Domain)),
    ];

    private static List<string> Changes(Driver driver) =>
        [.. driver.Alerts.Select(alert => $"{alert.WindowEnd:s} {alert.Domain} {alert.Rule} {alert.Message}").Order()];
}
