using System.Diagnostics.CodeAnalysis;
using System.Text.Json.Nodes;

namespace StreamSurvey.Surveys;

/// <summary>The values that a key may have, with their limits.</summary>
internal abstract class KeyType
{
    /// <summary>
    /// The values in words, such as "a share from 0 to 1". It completes the sentence "It must be ...".
    /// </summary>
    public abstract string Description { get; }

    /// <summary>Values that an error offers, such as "15m or 1h".</summary>
    public string? Example { get; init; }

    /// <summary>The keys of the objects within a value.</summary>
    public virtual IEnumerable<DescribedKey> NestedKeys => [];

    /// <summary>What stands between a key and its nested keys in a path: <c>[]</c> for a list's items.</summary>
    public virtual string PathToNestedKeys => "";

    /// <summary>The description with its example.</summary>
    protected string Requirement => Example is null ? Description : $"{Description}{Comma} such as {Example}";

    /// <summary>An example follows a bare noun, such as "a span", with no comma.</summary>
    private string Comma => Description.Split(' ').Length > 2 ? "," : "";

    /// <summary>Whether a value may have this JSON form.</summary>
    public virtual bool Takes(SettingKind kind) => kind == SettingKind.Text;

    /// <summary>A new JSON Schema for the values in their plain form.</summary>
    public abstract JsonObject Schema();
}

/// <summary>Values that are read as a <typeparamref name="T"/>.</summary>
internal abstract class KeyType<T> : KeyType
{
    /// <summary>Reads an entry that is given. False means that its fault is recorded.</summary>
    public bool TryRead(Entry entry, [MaybeNullWhen(false)] out T value)
    {
        value = default;
        var faults = entry.Scope.Problems.Count;
        if (Takes(entry.Kind) && TryParse(entry, out value))
        {
            return true;
        }

        if (entry.Scope.Problems.Count == faults)
        {
            entry.RefuseValue(Requirement);
        }

        return false;
    }

    /// <summary>A value as a survey would state it. Only the types of keys with a default need it.</summary>
    public virtual JsonNode Write(T value) => throw new NotSupportedException($"No default can be {Description}.");

    /// <summary>The same values, turned into others. The conversion may record faults at the entry.</summary>
    public KeyType<TResult> Select<TResult>(Func<Entry, T, TResult> convert) =>
        new ConvertedType<T, TResult>(this, convert);

    /// <summary>
    /// Parses an entry of a form that the type takes. If it fails and records no fault of its own, the fault is that
    /// the value does not fit the description.
    /// </summary>
    protected abstract bool TryParse(Entry entry, [MaybeNullWhen(false)] out T value);
}
