using StreamSurvey.Contracts;

namespace StreamSurvey.Estimator;

/// <summary>The slots that may lack readings, because there was no room to hold them or to wait for them.</summary>
internal sealed class OverrunSlots
{
    /// <summary>Beyond this, the furthest are forgotten.</summary>
    private const int MostRemembered = 100_000;

    private readonly SortedSet<Slot> _slots = [];

    public void Add(Slot slot)
    {
        if (_slots.Add(slot) && _slots.Count > MostRemembered)
        {
            _slots.Remove(_slots.Max);
        }
    }

    /// <summary>Whether one lies in the window. Those before it are forgotten, so windows must not go back.</summary>
    public bool AnyIn(Slot start, Slot end)
    {
        while (_slots.Count > 0 && _slots.Min < start)
        {
            _slots.Remove(_slots.Min);
        }

        return _slots.Count > 0 && _slots.Min < end;
    }
}
