using StreamSurvey.Contracts;
using StreamSurvey.Readings;

namespace StreamSurvey.Cli;

/// <summary>
/// The readings of some files that may go to a stream. No message can carry an objection, so the reading that it is
/// raised against stays behind with it. The stream then fills that slot, as an estimate from the files does.
/// </summary>
internal sealed class SendableReadings(ReadingSpool spool)
{
    /// <summary>How many have been given so far.</summary>
    public long Count { get; private set; }

    public IEnumerable<ReadOnlyMemory<Reading>> InTimeOrder()
    {
        Dictionary<(int Meter, UnixTime Start), Reading> objections = [];
        foreach (var batch in spool.Objections > 0 ? spool.InTimeOrder() : [])
        {
            foreach (var objection in batch.ToArray().Where(reading => reading.IsObjection))
            {
                objections[(objection.Meter, objection.Start)] = objection;
            }
        }

        bool Stands(Reading reading) =>
            !objections.TryGetValue((reading.Meter, reading.Start), out var objection)
            || reading.Seconds < objection.Seconds || (!reading.IsObjection && reading.Revision > objection.Revision);

        foreach (var batch in spool.InTimeOrder())
        {
            var kept = objections.Count == 0 ? batch : Array.FindAll(batch.ToArray(), Stands);
            Count += kept.Length;
            yield return kept;
        }
    }
}
