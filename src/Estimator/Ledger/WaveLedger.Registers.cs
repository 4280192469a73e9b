using StreamSurvey.Contracts;

namespace StreamSurvey.Estimator;

/// <summary>The part of the ledger that keeps a cumulative feed's slots in step with its registers.</summary>
internal sealed partial class WaveLedger
{
    private void PutRegister(
        RegisterBook registers, in SampledReading sampled, int generation, SampledOffset offset, FeedMark[] marks)
    {
        var reading = sampled.Reading;
        if (reading.Start <= registers.ForgottenUntil)
        {
            return;
        }

        // Its own slot gets a column even with no energy yet, so that the room ahead bounds the values that are held.
        var own = _grid.SlotsOf(reading);
        var ownColumn = Wanted(own).IsEmpty ? null : ColumnOf(own.Start, offset);
        Count(own.Start, ownColumn, registers.Put(sampled, generation, offset, out var changed));
        HasOnlyPlainReadings = false;
        var wanted = Wanted(changed);
        for (var slot = wanted.Start; slot < wanted.End; slot++)
        {
            var energy = EnergyOf(registers, reading.Meter, slot, out var remarks);
            if (!double.IsNaN(energy) || remarks != RegisterMarks.None || _columns.ContainsKey(slot))
            {
                SetDifference(ColumnOf(slot, offset), reading.Meter, energy, remarks, marks);
            }
        }
    }

    /// <summary>
    /// Takes out the values that belong to a slot, and with them the energy that they gave to other slots.
    /// </summary>
    private List<SampledReading> RemoveRegisters(RegisterBook registers, Slot slot)
    {
        var removed = new List<SampledReading>();
        for (var member = 0; member < members.Count; member++)
        {
            removed.AddRange(registers.Remove(member, slot, out var changed));
            foreach (var column in ColumnsIn(changed))
            {
                var energy = EnergyOf(registers, member, column.Slot, out var remarks);
                SetDifference(column, member, energy, remarks, column.Barrier);
            }
        }

        return removed;
    }

    /// <summary>A slot takes its energy from the meter that was in service at its start.</summary>
    private double EnergyOf(RegisterBook registers, int member, Slot slot, out RegisterMarks remarks) =>
        registers.EnergyOf(member, members.GenerationAt(member, _grid.TimeOf(slot)), slot, out remarks);

    private void SetDifference(SlotColumn column, int member, double energy, RegisterMarks remarks, FeedMark[] marks)
    {
        var hadQuorum = column.HasQuorum;
        column.SetDifference(member, energy, remarks);
        NoteChange(column, member, hadQuorum, marks);
    }
}
