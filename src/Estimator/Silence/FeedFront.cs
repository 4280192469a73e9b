using System.Runtime.InteropServices;
using StreamSurvey.Contracts;

namespace StreamSurvey.Estimator;

/// <summary>
/// The stream's own time, in a feed or in one of its partitions: the newest slot that enough meters have reported.
/// A few meters with wrong clocks cannot move it.
/// </summary>
internal sealed class FeedFront
{
    /// <summary>More slots ahead than this are strays, and their counts are dropped.</summary>
    private const int MostSlotsAhead = 4096;

    private readonly Dictionary<Slot, int> _ahead = [];

    /// <summary>The epoch's slot until enough meters have reported one.</summary>
    public Slot Newest { get; private set; }

    /// <summary>The Kafka timestamp of the reading that moved it there, in Unix milliseconds.</summary>
    public long ReachedAt { get; private set; }

    /// <summary>Counts a meter that has reached a slot.</summary>
    public void Note(Slot slot, long timestamp, int enough)
    {
        if (slot <= Newest)
        {
            return;
        }

        if (++CollectionsMarshal.GetValueRefOrAddDefault(_ahead, slot, out _) >= enough)
        {
            (Newest, ReachedAt) = (slot, timestamp);
            _ahead.Remove(slot);
        }
        else if (_ahead.Count > MostSlotsAhead)
        {
            _ahead.Clear();
        }
    }
}
