using System.Runtime.InteropServices;
using StreamSurvey.Contracts;

namespace StreamSurvey.Estimator;

/// <summary>Settles readings that are all at hand by the ledger's own rules, with no window or quorum.</summary>
internal static class SettledSlots
{
    /// <summary>Each slot that has a value, in time order, with kWh by meter. NaN is missing.</summary>
    /// <param name="readings">In time order; of two for one meter and time, the later record comes second.</param>
    /// <param name="settings">Give the grid, and say whether the readings are registers.</param>
    /// <param name="meters">The roster's length.</param>
    public static IEnumerable<(Slot Slot, double[] Values)> Of(
        IEnumerable<ReadOnlyMemory<Reading>> readings, SurveySettings settings, int meters) => settings.Input.Cumulative
        ? OfRegisters(readings, settings, meters)
        : OfSpans(readings, settings.Grid, meters);

    /// <summary>A slot is final once the readings have passed out of its reach.</summary>
    private static IEnumerable<(Slot Slot, double[] Values)> OfRegisters(
        IEnumerable<ReadOnlyMemory<Reading>> readings, SurveySettings settings, int meters)
    {
        var book = new RegisterBook(settings, meters);
        var open = new SortedSet<Slot>();
        var row = 0L;
        foreach (var reading in readings.SelectMany(MemoryMarshal.ToEnumerable).Where(reading => reading.IsRegister))
        {
            while (open.Count > 0 && reading.Start - settings.Grid.TimeOf(open.Min + 1) > Limits.RegisterReachSeconds)
            {
                yield return Close();
            }

            book.Put(
                new SampledReading(reading, new Origin(0, 0, row++)), generation: 0, offset: default, out var changed);
            for (var slot = changed.Start; slot < changed.End; slot++)
            {
                if (!open.Contains(slot) && !double.IsNaN(book.EnergyOf(reading.Meter, generation: 0, slot, out _)))
                {
                    open.Add(slot);
                }
            }
        }

        while (open.Count > 0)
        {
            yield return Close();
        }

        (Slot, double[]) Close()
        {
            var slot = open.Min;
            open.Remove(slot);
            book.ForgetBefore(slot);
            var values = Enumerable.Range(0, meters).Select(meter => book.EnergyOf(meter, generation: 0, slot, out _));
            return (slot, [.. values]);
        }
    }

    private static IEnumerable<(Slot Slot, double[] Values)> OfSpans(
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
                        open[ahead].Reset(first + ahead, firstOffset: default, quorum: 1);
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
