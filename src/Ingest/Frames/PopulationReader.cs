using StreamSurvey.Contracts;

namespace StreamSurvey.Ingest;

/// <summary>Reads a whole population's readings into a table, by the rules that hold for a sample's.</summary>
internal static class PopulationReader
{
    public static Population Read(Frame frame, IReadOnlyList<string> files, Survey settings, TextWriter feedback)
    {
        var census = settings with { Sample = new Sample(frame.Meters, [.. frame.Meters.Select(_ => 1.0)]) };
        using var spool = ReadingFiles.Read(census, files, TimeProvider.System, feedback);
        var table = new SlotTable(settings.Grid, frame.Meters.Length);
        foreach (var batch in spool.InTimeOrder())
        {
            foreach (ref readonly var reading in batch.Span)
            {
                table.Add(reading);
            }
        }

        return table.Finish();
    }

    /// <summary>
    /// Takes readings in time order. It settles a meter's reading once a later start shows that no revision of it is to come.
    /// </summary>
    private sealed class SlotTable(SlotGrid grid, int meters)
    {
        private readonly List<double[]> _slots = [];
        private readonly Reading[] _best = new Reading[meters];

        /// <summary>For each meter, the sum of a slot's parts that have followed one another from its start, and where they end.</summary>
        private readonly (double Sum, long End)[] _parts = new (double, long)[meters];
        private long _firstSlot = -1;

        public void Add(in Reading reading)
        {
            _firstSlot = _firstSlot < 0 ? grid.SlotOf(reading.Start) : _firstSlot;
            ref var best = ref _best[reading.Meter];
            if (best.Seconds == 0 || best.Start != reading.Start)
            {
                Settle(best);
                best = reading;
            }
            else if (reading.Revision > best.Revision || (reading.Revision == best.Revision && (best.Estimated || !reading.Estimated)))
            {
                best = reading;
            }
        }

        public Population Finish()
        {
            Array.ForEach(_best, reading => Settle(reading));
            return _slots.Count > 0
                ? new Population(_firstSlot, [.. _slots])
                : throw new InputException("No slot of the population has all of its parts. Check input.interval.");
        }

        private void Settle(in Reading reading)
        {
            var (slot, interval) = (grid.SlotOf(reading.Start), grid.IntervalSeconds);
            for (var part = 0; part < reading.Seconds / interval; part++)
            {
                Row(slot + part)[reading.Meter] = reading.Value / (reading.Seconds / interval);
            }

            ref var parts = ref _parts[reading.Meter];
            var opensSlot = reading.Start % interval == 0;
            if (reading.Seconds > 0 && reading.Seconds < interval && (opensSlot || parts.End == reading.Start))
            {
                parts = ((opensSlot ? 0 : parts.Sum) + reading.Value, reading.Start + reading.Seconds);
                if (parts.End % interval == 0)
                {
                    Row(slot)[reading.Meter] = parts.Sum;
                }
            }
        }

        private double[] Row(long slot)
        {
            if (slot - _firstSlot >= Limits.CellsPerSurvey / meters)
            {
                throw new InputException(
                    $"The population's readings run from {FileReport.Time(_firstSlot * grid.IntervalSeconds)} to beyond "
                    + $"{FileReport.Time(slot * grid.IntervalSeconds)}. For {UserText.Count(meters, "meter")}, that exceeds the limit of "
                    + $"{UserText.Number(Limits.CellsPerSurvey)} values. Use a shorter span, and check for a stray date.");
            }

            while (_slots.Count <= slot - _firstSlot)
            {
                _slots.Add(new double[meters]);
                Array.Fill(_slots[^1], double.NaN);
            }

            return _slots[(int)(slot - _firstSlot)];
        }
    }
}
