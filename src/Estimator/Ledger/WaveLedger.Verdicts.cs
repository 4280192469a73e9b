using StreamSurvey.Contracts;

namespace StreamSurvey.Estimator;

// The part of the ledger that serves its judge, and acts on the verdicts.
internal sealed partial class WaveLedger : IJudgedLedger
{
    /// <summary>Gives the readings that can be right. The model reads them here, and never from the columns.</summary>
    public Judge Judge => field ??= new(survey, term.Wave.Sample, this);

    /// <summary>A misread slot has its alert, so its readings get no dead letters. They stay in the feed.</summary>
    void IJudgedLedger.NoteVerdicts(Slot slot, SlotVerdicts? before, SlotVerdicts? after)
    {
        if (HasBegun)
        {
            accounts.Revised.Add(slot);
        }

        for (var member = 0; after is { FeedFault: ReadingFault.None, Count: > 0 } && member < members.Count; member++)
        {
            var wasTold = before is { FeedFault: ReadingFault.None } && before.FaultOf(member).IsOfMeter;
            if (after.FaultOf(member) is { IsOfMeter: true } fault && !wasTold && _inForce.Contains(slot))
            {
                foreach (var reading in _registers?.ReadingsOf(member, slot)
                    ?? _columns[slot].ReadingsOf(member, _grid))
                {
                    accounts.Dropped(reading, ReadingLedger.Implausible, fault);
                }
            }
        }
    }

    /// <summary>It is no reading, so it is not counted.</summary>
    private void PutObjection(in Reading objection, SampledOffset offset)
    {
        var slots = Wanted(_grid.SlotsOf(objection));
        if (!slots.IsEmpty)
        {
            var column = ColumnOf(slots.Start, offset);
            column.Object(objection);
            NoteChange(column, objection.Meter, column.HasQuorum, column.Barrier);
        }
    }
}
