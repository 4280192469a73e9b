namespace StreamSurvey.Estimator.Tests;

public sealed class FileWindowTests
{
    private const int Meters = 12;
    private const int Slots = 10;

    [Fact]
    public void ReadingsTakenInRuns_SettleAsTheyDoOneByOne()
    {
        var survey = Equal(Meters, windowSlots: Slots);
        var end = survey.Grid.SlotOf(TimeOf(Slots));
        for (var seed = 0; seed < 300; seed++)
        {
            var random = new Random(seed);
            var readings = Mixed(random).OrderBy(reading => reading.Start).ToArray();
            var batches = readings.Chunk(random.Next(1, 60)).Select(batch => (ReadOnlyMemory<Reading>)batch);
            var oneByOne = new ReadingLedger(survey);
            foreach (var (row, reading) in readings.Index())
            {
                oneByOne.TryPut(new(reading, new Origin(0, 0, row)), offset: default, marks: []);
            }

            oneByOne.MoveTo(end);

            Assert.Equal(Describe(oneByOne), Describe(FileWindow.Roll(survey, batches, end).Ledger));
        }

        string Describe(ReadingLedger ledger)
        {
            var columns = ledger.Waves.Single().ColumnsIn(new(end - Slots, end + 1)).Select(column =>
                $"{column.Reported} {string.Join(' ', column.Values)}");
            return $"{ledger.Tally.Used} {ledger.Tally.Held} {ledger.Tally.Superseded}\n{string.Join('\n', columns)}";
        }
    }

    /// <summary>Passes over most meters, in which a few or many readings are of another kind.</summary>
    private static IEnumerable<Reading> Mixed(Random random)
    {
        var oddShare = random.Next(4) * 0.1;
        for (var pass = 0; pass < 3 * Slots; pass++)
        {
            var slot = random.Next(Slots);
            var usual = random.Next(2) == 0 ? -1 : random.Next(8);
            foreach (var meter in Enumerable.Range(0, Meters).Where(_ => random.Next(4) > 0))
            {
                var reading = At(meter, slot, random.Next(1, 9));
                yield return (random.NextDouble() < oddShare ? random.Next(8) : usual) switch
                {
                    0 => reading with { Revision = 1 },
                    1 => reading with { Estimated = true },
                    2 => reading with { Seconds = HalfHour / 2 },
                    3 => reading with { Seconds = HalfHour / 2, Start = reading.Start + (HalfHour / 2) },
                    4 => reading with { Seconds = 2 * HalfHour },
                    5 => reading with { Channel = Channel.Import("day") },
                    6 => reading with { Channel = Channel.Import("night") },
                    _ => reading,
                };
            }
        }
    }
}
