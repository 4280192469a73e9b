using StreamSurvey.Contracts;

namespace StreamSurvey.Estimator;

/// <summary>The part of the ledger that keeps a cumulative feed's slots in step with its registers.</summary>
internal sealed partial class ReadingLedger
{
    /// <summary>
    /// A value from before the window is still of use, for as long as a gap from it could reach a kept slot.
    /// </summary>
    private bool TryPutRegister(
        RegisterBook registers, in SampledReading sampled, SampledOffset offset, FeedMark[] marks)
    {
        var reading = sampled.Reading;
        if (reading.Start <= registers.ForgottenUntil)
        {
            return false;
        }

        // Its own slot gets a column even with no energy yet, so that the room ahead bounds the values that are held.
        var own = registers.SlotOf(reading.Start);
        var keptFrom = _end - _keptSlots;
        var ownColumn = own < keptFrom ? null : ColumnOf(own, offset);
        Count(ownColumn, registers.Put(sampled, offset, out var changed));
        HasOnlyPlainReadings = false;
        for (var slot = Slot.Max(changed.Start, keptFrom); slot < changed.End; slot++)
        {
            var energy = registers.EnergyOf(reading.Meter, slot, out var remarks);
            if (!double.IsNaN(energy) || remarks != RegisterMarks.None || _columns.ContainsKey(slot))
            {
                SetDifference(ColumnOf(slot, offset), reading.Meter, energy, remarks, marks);
            }
        }

        return true;
    }

    /// <summary>
    /// Takes out the values that belong to a slot, and with them the energy that they gave to other slots.
    /// </summary>
    private List<SampledReading> RemoveRegisters(RegisterBook registers, Slot slot)
    {
        var removed = new List<SampledReading>();
        for (var meter = 0; meter < survey.Sample.Count; meter++)
        {
            removed.AddRange(registers.Remove(meter, slot, out var changed));
            foreach (var column in ColumnsIn(changed))
            {
                var energy = registers.EnergyOf(meter, column.Slot, out var remarks);
                SetDifference(column, meter, energy, remarks, column.Barrier);
            }
        }

        return removed;
    }

    private void SetDifference(SlotColumn column, int meter, double energy, RegisterMarks remarks, FeedMark[] marks)
    {
        var hadQuorum = column.Reported >= _quorum;
        column.SetDifference(meter, energy, remarks);
        NoteChange(column, hadQuorum, marks);
    }
}
