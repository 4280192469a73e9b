using StreamSurvey.Contracts;
using StreamSurvey.Readings;

namespace StreamSurvey.Cli;

/// <summary>
/// The readings of some files that may go to a stream. No message can carry an objection, so the reading that it is
/// raised against stays behind with it. The stream then fills that slot, as an estimate from the files does.
/// </summary>
internal sealed class SendableReadings(ReadingSpool spool, SlotGrid grid)
{
    /// <summary>How many have been given so far.</summary>
    public long Count { get; private set; }

    public IEnumerable<ReadOnlyMemory<Reading>> InTimeOrder()
    {
        Dictionary<(int Meter, UnixTime Start), double> objectedUpTo = [];
        foreach (var batch in spool.Objections > 0 ? spool.InTimeOrder() : [])
        {
            foreach (var objection in batch.ToArray().Where(reading => reading.IsObjection))
            {
                var key = (objection.Meter, objection.Start);
                objectedUpTo[key] = Math.Max(objection.Revision, objectedUpTo.GetValueOrDefault(key, double.MinValue));
            }
        }

        // As in the ledger, a part of the slot or a higher revision answers an objection.
        bool Stands(Reading reading) => !reading.IsObjection
            && (!objectedUpTo.TryGetValue((reading.Meter, reading.Start), out var revision)
                || reading.Seconds < grid.IntervalSeconds || reading.Revision > revision);

        foreach (var batch in spool.InTimeOrder())
        {
            var kept = objectedUpTo.Count == 0 ? batch : Array.FindAll(batch.ToArray(), Stands);
            Count += kept.Length;
            yield return kept;
        }
    }
}
