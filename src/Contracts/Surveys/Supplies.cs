namespace StreamSurvey.Contracts;

/// <summary>
/// Follows each supply through a survey's changes. A supply is one customer's connection: it keeps its weight and
/// history while the meters that report for it are exchanged.
/// </summary>
internal sealed class Supplies
{
    private readonly Dictionary<string, MeterChange> _changeOf;
    private readonly Dictionary<string, string> _predecessorOf;

    public Supplies(IReadOnlyList<MeterChange> changes)
    {
        _changeOf = changes.ToDictionary(change => change.Meter);
        _predecessorOf = changes.Where(change => change.Replacement is not null)
            .ToDictionary(change => change.Replacement!, change => change.Meter);
    }

    public bool IsEmpty => _changeOf.Count == 0;

    /// <summary>The first id of the supply that a meter reports for. It names the supply in every wave.</summary>
    public string FirstIdOf(string meter)
    {
        while (_predecessorOf.TryGetValue(meter, out var earlier))
        {
            meter = earlier;
        }

        return meter;
    }

    /// <summary>
    /// The changes of a meter's supply, in time order. Only the last can be a closure or a withdrawal.
    /// </summary>
    public IEnumerable<MeterChange> ChangesOf(string meter)
    {
        var id = FirstIdOf(meter);
        while (id is not null && _changeOf.TryGetValue(id, out var change))
        {
            yield return change;
            id = change.Replacement;
        }
    }

    /// <summary>Every id of a meter's supply, in time order.</summary>
    public IEnumerable<string> IdsOf(string meter) =>
        ChangesOf(meter).Select(change => change.Replacement).OfType<string>().Prepend(FirstIdOf(meter));

    /// <summary>Whether a meter's supply has more ids than this one.</summary>
    public bool IsExchanged(string meter) =>
        _predecessorOf.ContainsKey(meter) || _changeOf.GetValueOrDefault(meter)?.Replacement is not null;

    /// <summary>The id under which a meter's supply reports at a time, or last reported.</summary>
    public string IdAt(string meter, UnixTime time) =>
        ChangesOf(meter).LastOrDefault(change => change.Replacement is not null && change.From <= time)?.Replacement
        ?? FirstIdOf(meter);

    /// <summary>False once a meter's supply has closed, or its customer has withdrawn.</summary>
    public bool IsReadAt(string meter, UnixTime time) =>
        !ChangesOf(meter).Any(change => change.Replacement is null && change.From <= time);
}
