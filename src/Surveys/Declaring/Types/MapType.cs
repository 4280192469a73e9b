using System.Text.Json.Nodes;

namespace StreamSurvey.Surveys;

/// <summary>An object whose keys are the user's own, in file order. A faulty member is reported and left out.</summary>
internal sealed class MapType<T>(KeyType<T> member) : KeyType<IReadOnlyList<Member<T>>>
{
    public override string Description => "an object, in { }";

    public override IEnumerable<DescribedKey> NestedKeys => member.NestedKeys;

    public override string PathToNestedKeys => $".*{member.PathToNestedKeys}";

    public override bool Takes(SettingKind kind) => kind == SettingKind.Object;

    public override JsonObject Schema() => new() { ["type"] = "object", ["additionalProperties"] = member.Schema() };

    protected override bool TryParse(Entry entry, out IReadOnlyList<Member<T>> value)
    {
        entry.CheckKeys(known: null);
        List<Member<T>> members = [];
        foreach (var child in entry.Children())
        {
            if (member.TryRead(child, out var read))
            {
                members.Add(new Member<T>(child, read));
            }
        }

        value = members;
        return true;
    }
}

/// <summary>A value under a key of the user's own, with the place where its faults are recorded.</summary>
internal sealed record Member<T>(Entry Entry, T Value)
{
    public string Name => Entry.Name;
}
