using System.Runtime.InteropServices;
using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>Counts the readings that share a meter, channel, time and rank with the one before them.</summary>
internal sealed class RepeatCheck
{
    /// <summary>The rows of so many meters are enough to explain conflicts.</summary>
    private const int MetersKept = 50;

    /// <summary>Goes through every reading once.</summary>
    public RepeatCheck(ReadingSpool spool, int rosterSize)
    {
        var wholeMeters = new Reading[rosterSize];
        Dictionary<(int Meter, Channel Channel), Reading> channels = [];
        foreach (var batch in spool.InTimeOrder())
        {
            foreach (ref readonly var reading in batch.Span)
            {
                ref var last = ref reading.Channel.IsWholeMeter
                    ? ref wholeMeters[reading.Meter]
                    : ref CollectionsMarshal.GetValueRefOrAddDefault(channels, (reading.Meter, reading.Channel), out _);
                if (last.Start == reading.Start && last with { Value = reading.Value } == reading
                    && !reading.IsObjection && !reading.IsWithdrawal && !last.IsWithdrawal)
                {
                    Count(reading, isConflict: !last.Value.Equals(reading.Value));
                }

                last = reading;
            }
        }
    }

    /// <summary>Those with the same value.</summary>
    public long Repeats { get; private set; }

    /// <summary>Those with another value, which only the order of the rows settles.</summary>
    public long Conflicts { get; private set; }

    public Reading FirstConflict { get; private set; }

    /// <summary>The first few meters that have conflicts, and the first that has any repeat.</summary>
    public HashSet<int> Meters { get; } = [];

    private void Count(in Reading reading, bool isConflict)
    {
        Repeats += isConflict ? 0 : 1;
        if (isConflict && Conflicts++ == 0)
        {
            FirstConflict = reading;
        }

        if (Meters.Count < (isConflict ? MetersKept : 1))
        {
            Meters.Add(reading.Meter);
        }
    }
}
