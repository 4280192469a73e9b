using StreamSurvey.Contracts;

namespace StreamSurvey.Estimator;

/// <summary>
/// One wave's sampled supplies, and what the survey's changes mean for them. Each is known by its row in the sample.
/// </summary>
internal sealed class WaveMembers
{
    private readonly SlotGrid _grid;
    private readonly Sample _sample;
    private readonly Supplies _supplies;

    /// <summary>The changes of those members that have any.</summary>
    private readonly Dictionary<int, MeterChange[]> _changes = [];

    public WaveMembers(Sample sample, Supplies supplies, SlotGrid grid)
    {
        _sample = sample;
        _supplies = supplies;
        _grid = grid;
        for (var member = 0; !supplies.IsEmpty && member < sample.Count; member++)
        {
            if (supplies.ChangesOf(sample.Meters[member]).ToArray() is [_, ..] changes)
            {
                _changes[member] = changes;
            }
        }

        Closures = Endings(ChangeKind.Closed);
        Withdrawals = Endings(ChangeKind.Withdrawn);
    }

    public int Count => _sample.Count;

    /// <summary>The members that close, each with its first slot as a true zero.</summary>
    public IReadOnlyDictionary<int, Slot> Closures { get; }

    /// <summary>The members that withdraw, each with its first slot unread.</summary>
    public IReadOnlyDictionary<int, Slot> Withdrawals { get; }

    /// <summary>Each member's first id, which stays the same through exchanges and from wave to wave.</summary>
    public string[] SupplyIds =>
        _changes.Count == 0 ? _sample.Meters : Array.ConvertAll(_sample.Meters, _supplies.FirstIdOf);

    /// <summary>How many members are expected to report a slot.</summary>
    public int ExpectedIn(Slot slot) => _changes.Count == 0
        ? Count
        : Count - Closures.Values.Concat(Withdrawals.Values).Count(from => from <= slot);

    public bool IsExpected(int member, Slot slot) => _changes.Count == 0
        || (slot < Closures.GetValueOrDefault(member, Slot.MaxValue)
            && slot < Withdrawals.GetValueOrDefault(member, Slot.MaxValue));

    /// <summary>Some members' slots for the library, with <see cref="long.MaxValue"/> for the others.</summary>
    /// <param name="slots">By member. If there are none, the result is null.</param>
    /// <param name="lag">The lag of a change, or null for the level.</param>
    public long[]? SlotsByMember(IReadOnlyCollection<KeyValuePair<int, Slot>> slots, Lag? lag = null)
    {
        if (slots.Count == 0)
        {
            return null;
        }

        var numbers = Enumerable.Repeat(long.MaxValue, Count).ToArray();
        foreach (var (member, from) in slots)
        {
            numbers[member] = (lag?.FirstFrom(from) ?? from).Number;
        }

        return numbers;
    }

    /// <summary>Each of a member's ids, in time order. An id's place here is its generation.</summary>
    public IEnumerable<string> IdsOf(int member) =>
        _changes.ContainsKey(member) ? _supplies.IdsOf(_sample.Meters[member]) : [_sample.Meters[member]];

    public string IdAt(int member, UnixTime time) => _supplies.IdAt(_sample.Meters[member], time);

    /// <summary>How many times a member's meter has been exchanged by a time.</summary>
    public int GenerationAt(int member, UnixTime time) => _changes.TryGetValue(member, out var changes)
        ? changes.Count(change => change.Kind == ChangeKind.Replaced && change.From <= time)
        : 0;

    /// <summary>Whether a member's id of this generation was in service at the time of a reading.</summary>
    public bool IsInService(int member, int generation, in Reading reading)
    {
        if (!_changes.TryGetValue(member, out var changes))
        {
            return true;
        }

        var from = generation == 0 ? UnixTime.Epoch : changes[generation - 1].From;
        var until = generation < changes.Length ? changes[generation].From : UnixTime.MaxValue;

        // A register is read once more at the moment of the change.
        return reading.Start >= from && (reading.Start < until || (reading.IsRegister && reading.Start == until));
    }

    private Dictionary<int, Slot> Endings(ChangeKind kind) => _changes
        .Where(member => member.Value[^1].Kind == kind)
        .ToDictionary(member => member.Key, member => _grid.SlotOf(member.Value[^1].From + _grid.IntervalSeconds - 1));
}
