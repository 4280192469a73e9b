using StreamSurvey.Contracts;

namespace StreamSurvey.Results;

/// <summary>Sorts one partition's alerts into jumps. The same records always make the same jumps. One thread.</summary>
/// <param name="closed">Takes each jump that is complete, in its survey's order.</param>
internal sealed class JumpCollector(Action<Jump> closed)
{
    private readonly Dictionary<string, Jump> _open = [];
    private readonly HashSet<(string Survey, string Domain, string Rule)> _firing = [];

    /// <summary>Each survey's last jump, unless it has been closed.</summary>
    public IReadOnlyCollection<Jump> Open => _open.Values;

    /// <summary>Returns the jump that the alert went to. Null if it only repeats a state, as a handover can.</summary>
    /// <param name="stored">The next alert of the partition.</param>
    /// <param name="number">From its header.</param>
    public Jump? Add(AlertMessage stored, long? number)
    {
        var key = (stored.Survey, stored.Domain, stored.Rule);
        if (!(stored.IsFiring ? _firing.Add(key) : _firing.Remove(key)))
        {
            return null;
        }

        if (_open.TryGetValue(stored.Survey, out var last)
            && (last.Number != number || (number is null && last.Alerts[0].Revision != stored.Revision)))
        {
            Close(last);
        }

        _open.TryAdd(stored.Survey, new(stored.Survey, number));
        var jump = _open[stored.Survey];
        jump.Alerts.Add(stored.Anonymised().Completed());
        return jump;
    }

    public void Close(Jump jump)
    {
        _open.Remove(jump.Survey);
        closed(jump);
    }
}
