using StreamSurvey.Contracts;

namespace StreamSurvey.Estimator;

/// <summary>The readings that a survey's changes say cannot exist, by slot. They are counted, and never used.</summary>
internal sealed class Contradictions
{
    /// <summary>
    /// Beyond this many slots, the furthest are forgotten, so that wrong clocks cannot fill the memory.
    /// </summary>
    private const int MostSlots = 20_000;

    private readonly SortedList<Slot, HashSet<int>> _meters = [];

    /// <param name="slot">The reading's slot.</param>
    /// <param name="meter">Its place in the roster.</param>
    /// <returns>Whether it is the first for that meter and slot.</returns>
    public bool Add(Slot slot, int meter)
    {
        if (!_meters.TryGetValue(slot, out var meters))
        {
            meters = [];
            _meters[slot] = meters;
            if (_meters.Count > MostSlots)
            {
                _meters.RemoveAt(MostSlots);
            }
        }

        return meters.Add(meter);
    }

    public void ForgetBefore(Slot slot)
    {
        while (_meters.Count > 0 && _meters.GetKeyAtIndex(0) < slot)
        {
            _meters.RemoveAt(0);
        }
    }

    /// <summary>The warning for a window, or null if it holds none.</summary>
    public Warning? WarningFor(SlotRange window)
    {
        var slots = _meters.Where(slot => window.Contains(slot.Key)).Select(slot => slot.Value).ToList();
        var meters = slots.SelectMany(slot => slot).Distinct().Count();
        return meters == 0 ? null : new(
            "contradictedChange",
            $"The survey's changes are contradicted by {UserText.Count(slots.Sum(slot => slot.Count), "reading")} of "
            + $"{UserText.Count(meters, "meter")}, which had closed, withdrawn or been exchanged, "
            + "or were not yet fitted. "
            + "Those readings are not used. Check the ids and times in the file of changes.");
    }
}
