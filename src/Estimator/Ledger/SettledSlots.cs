using StreamSurvey.Contracts;

namespace StreamSurvey.Estimator;

/// <summary>Settles readings that are all at hand by the ledger's own rules, with no window or quorum.</summary>
internal static class SettledSlots
{
    /// <summary>Each slot that has a value, in time order, with kWh by meter. NaN is missing.</summary>
    /// <param name="readings">In time order; of two for one meter and time, the later record comes second.</param>
    /// <param name="grid">The slots.</param>
    /// <param name="meters">The roster's length.</param>
    public static IEnumerable<(Slot Slot, double[] Values)> Of(
        IEnumerable<ReadOnlyMemory<Reading>> readings, SlotGrid grid, int meters)
    {
        // The open columns are consecutive, since each reading covers the slots from its start on.
        var open = new List<SlotColumn>();
        var row = 0L;
        foreach (var batch in readings)
        {
            for (var index = 0; index < batch.Length; index++)
            {
                var reading = batch.Span[index];
                var first = grid.SlotOf(reading.Start);
                for (; open.Count > 0 && open[0].Slot < first; open.RemoveAt(0))
                {
                    if (open[0].Reported > 0)
                    {
                        yield return (open[0].Slot, open[0].Values);
                    }
                }

                var rank = Rank.Of(new SampledReading(reading, new Origin(0, 0, row++)));
                for (var ahead = 0; ahead < grid.SlotsTouched(reading.Seconds); ahead++)
                {
                    if (ahead == open.Count)
                    {
                        open.Add(new SlotColumn(meters));
                        open[ahead].Reset(first + ahead, default);
                    }

                    open[ahead].Put(reading, rank, grid);
                }
            }
        }

        foreach (var column in open.Where(column => column.Reported > 0))
        {
            yield return (column.Slot, column.Values);
        }
    }
}
