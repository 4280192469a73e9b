using System.Text.Json.Nodes;
using StreamSurvey.Contracts;

namespace StreamSurvey.Surveys;

/// <summary>An object with declared keys, which are read into a copy of <paramref name="defaults"/>.</summary>
internal sealed class ObjectType<T>(T defaults, Key<T>[] keys) : KeyType<T>
    where T : class
{
    /// <summary>The object's name in errors, such as "a rule".</summary>
    public string Noun { get; init; } = "it";

    public override string Description => "an object, in { }";

    public override IEnumerable<DescribedKey> NestedKeys => keys.Describe(defaults);

    public override bool Takes(SettingKind kind) => kind == SettingKind.Object;

    public override JsonObject Schema() => SchemaParts.Object([.. NestedKeys]);

    protected override bool TryParse(Entry entry, out T value)
    {
        entry.CheckKeys(keys.Names());
        keys.Require(entry);
        value = keys.Read(entry, defaults);

        var alternatives = Array.FindAll(keys, key => key.IsAlternative).Names();
        if (alternatives.Count > 0 && alternatives.Count(name => entry[name].IsGiven) != 1)
        {
            entry.Refuse($"{Noun} needs exactly one of {Choices.Join(alternatives, "and")}.");
        }

        return true;
    }
}
