using StreamSurvey.Contracts;

namespace StreamSurvey.Surveys;

/// <summary>Follows a supply through a survey's checked changes, from any of its ids.</summary>
internal sealed class Supplies(IReadOnlyList<MeterChange> changes)
{
    private readonly Dictionary<string, MeterChange> _changeOf = changes.ToDictionary(change => change.Meter);

    private readonly Dictionary<string, string> _formerIdOf = changes
        .Where(change => change.Replacement is not null)
        .ToDictionary(change => change.Replacement!, change => change.Meter);

    /// <summary>Whether the supply has more ids than this one.</summary>
    public bool IsExchanged(string id) =>
        _formerIdOf.ContainsKey(id) || _changeOf.GetValueOrDefault(id)?.Replacement is not null;

    /// <summary>Every id of the supply, from its first.</summary>
    public IEnumerable<string> IdsOf(string id)
    {
        while (_formerIdOf.TryGetValue(id, out var former))
        {
            id = former;
        }

        for (var next = id; next is not null; next = _changeOf.GetValueOrDefault(next)?.Replacement)
        {
            yield return next;
        }
    }

    /// <summary>The id under which the supply reports at a time, or last reported.</summary>
    public string IdAt(string id, UnixTime time) =>
        IdsOf(id).First(each => ChangeBy(each, time)?.Kind != ChangeKind.Replaced);

    /// <summary>False once the supply has closed or its customer has withdrawn.</summary>
    public bool IsReadAt(string id, UnixTime time) => ChangeBy(IdAt(id, time), time) is null;

    private MeterChange? ChangeBy(string id, UnixTime time) =>
        _changeOf.TryGetValue(id, out var change) && change.From <= time ? change : null;
}
