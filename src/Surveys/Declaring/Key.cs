using System.Text.Json.Nodes;
using StreamSurvey.Contracts;

namespace StreamSurvey.Surveys;

/// <summary>
/// The one declaration of a key. The parser, the suggestions, the JSON Schema and the manual's tables come from it.
/// </summary>
internal abstract class Key(string name, KeyType type)
{
    public string Name => name;

    public KeyType Type => type;

    /// <summary>Whole sentences, for the manual and the schema. They repeat neither limits nor default.</summary>
    public required string Help { get; init; }

    /// <summary>A Markdown link that the manual adds to the help.</summary>
    public string? SeeAlso { get; init; }

    /// <summary>Makes the key required. It completes the sentence "The key is missing. Give ...".</summary>
    public string? Required { get; init; }

    /// <summary>The manual's words for a default that is no plain value, such as "three slots".</summary>
    public string? WhenAbsent { get; init; }

    /// <summary>An object must have exactly one of its keys that are alternatives.</summary>
    public bool IsAlternative { get; init; }

    /// <summary>Another key of the same object, without which this one is refused.</summary>
    public KeyDependency? Needs { get; init; }

    /// <summary>A wave that leaves the key out reads the latest statement of it, against its own sample.</summary>
    public bool IsInherited { get; init; }

    /// <summary>The sample's columns that the key's entry names, so that they are read with the sample.</summary>
    public Func<Entry, IEnumerable<string>>? SampleColumns { get; init; }
}

/// <summary>A key whose value goes into a <typeparamref name="TOwner"/>.</summary>
internal abstract class Key<TOwner>(string name, KeyType type) : Key(name, type)
    where TOwner : class
{
    /// <summary>Checks the key against others once its whole group is read. It runs for an absent key too.</summary>
    public Action<Entry, TOwner>? Check { get; init; }

    /// <summary>As <see cref="Check"/>, but once the survey is whole. It never runs without a sample.</summary>
    public Action<Entry, TOwner, Survey>? CheckWithSample { get; init; }

    /// <summary>The owner with the entry's value, or unchanged if the value is faulty.</summary>
    public abstract TOwner Read(Entry entry, TOwner owner);

    /// <summary>
    /// The key's value in an owner, as a survey would state it; null for a key with no plain default.
    /// </summary>
    public abstract JsonNode? ValueIn(TOwner owner);
}

/// <summary>A key with a value of type <typeparamref name="TValue"/>.</summary>
internal sealed class Key<TOwner, TValue>(string name, KeyType<TValue> type) : Key<TOwner>(name, type)
    where TOwner : class
{
    /// <summary>Finds the default, which is the initial value of the owner's property. Omit it for none.</summary>
    public Func<TOwner, TValue>? Get { get; init; }

    public required Func<TOwner, TValue, TOwner> Set { get; init; }

    public override TOwner Read(Entry entry, TOwner owner) =>
        type.TryRead(entry, out var value) ? Set(owner, value) : owner;

    public override JsonNode? ValueIn(TOwner owner) => Get is null ? null : type.Write(Get(owner));
}

/// <summary>The key that another needs beside it, and the problem to report where it is absent.</summary>
internal sealed record KeyDependency(string Key, string Problem);

/// <summary>A key as the schema and the manual show it. The default is null where it has no plain one.</summary>
internal sealed record DescribedKey(Key Key, JsonNode? Default);
