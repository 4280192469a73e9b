using static StreamSurvey.Testing.TestHouseholds;

namespace StreamSurvey.Estimator.Tests;

public sealed class JudgeOrderTests
{
    /// <summary>Faults of every kind come late, out of order and before their corrections.</summary>
    [Fact]
    public void Verdicts_FollowFromTheReadingsThatStand_WhateverTheirOrder()
    {
        var setAside = 0;
        for (var seed = 0; seed < 25; seed++)
        {
            var random = new Random(seed);
            var town = new TestHouseholds(meters: 24, slots: 3 * Day, seed, hasSizes: seed % 2 == 0);
            var readings = Faulty(town, random);
            var driver = new Driver(town.Survey);

            // The first slot comes first, since a stream's band starts at its first reading.
            var arrivals =
                readings.OrderBy(each => SlotOf(each) * (1 + (random.Next(10) == 0 ? random.NextDouble() : 0)));
            foreach (var record in arrivals.Chunk(random.Next(5, 60)))
            {
                driver.Append(record);
            }

            var file = Estimate(town.Survey, readings);
            Assert.Equal(Content(file), Content(driver.Band));
            Assert.Equal(file.Mean.OfType<double>(), driver.Standing().Select(row => row.Mean));
            setAside += file.Warnings.Count(warning => warning.Code == "implausible");
        }

        Assert.Equal(25, setAside);
    }

    private static List<Reading> Faulty(TestHouseholds town, Random random)
    {
        Func<int, int, bool> Spell(int ofMeter)
        {
            var from = random.Next(4, 2 * Day);
            var to = from + random.Next(30, 2 * Day);
            return (meter, slot) => meter == ofMeter && slot >= from && slot < to;
        }

        Reading[][] feeds =
        [
            town.InWattHours(Spell(0)), town.AsRegisters(Spell(1), 13_000), town.Coarser(Spell(2)),
            town.With((_, _) => random.Next(20) == 0, _ => 65_535), town.InWattHours(Spell(4)), town.Readings,
        ];
        var readings = feeds.SelectMany((feed, kind) => feed.Where(each => Math.Min(each.Meter, 5) == kind)).ToList();

        // One meter's fault is corrected.
        readings.AddRange(town.Without((meter, _) => meter != 4).Select(each => each with { Revision = 1 }));
        return readings.FindAll(_ => random.Next(30) > 0);
    }
}
