using System.Diagnostics.CodeAnalysis;
using System.Text.Json.Nodes;

namespace StreamSurvey.Surveys;

/// <summary>
/// A value in one of two JSON forms, such as text or a list. <see cref="KeyType{T}.Select"/> brings both to one type.
/// </summary>
internal sealed class EitherType<T>(KeyType<T> first, KeyType<T> second) : KeyType<T>
{
    public override string Description => $"{first.Description}, or {second.Description}";

    public override IEnumerable<DescribedKey> NestedKeys => first.NestedKeys.Concat(second.NestedKeys);

    public override string PathToNestedKeys => (first.NestedKeys.Any() ? first : second).PathToNestedKeys;

    public override bool Takes(SettingKind kind) => first.Takes(kind) || second.Takes(kind);

    public override JsonObject Schema() => new() { ["anyOf"] = new JsonArray(first.Schema(), second.Schema()) };

    protected override bool TryParse(Entry entry, [MaybeNullWhen(false)] out T value) =>
        (first.Takes(entry.Kind) ? first : second).TryRead(entry, out value);
}
