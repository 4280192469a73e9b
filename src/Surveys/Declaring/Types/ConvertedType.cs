using System.Diagnostics.CodeAnalysis;
using System.Text.Json.Nodes;

namespace StreamSurvey.Surveys;

/// <summary>The values of another type, converted once they are read. See <see cref="KeyType{T}.Select"/>.</summary>
internal sealed class ConvertedType<TSource, T>(KeyType<TSource> source, Func<Entry, TSource, T> convert) : KeyType<T>
{
    public override string Description => source.Description;

    public override IEnumerable<DescribedKey> NestedKeys => source.NestedKeys;

    public override string PathToNestedKeys => source.PathToNestedKeys;

    public override bool Takes(SettingKind kind) => source.Takes(kind);

    public override JsonObject Schema() => source.Schema();

    protected override bool TryParse(Entry entry, [MaybeNullWhen(false)] out T value)
    {
        value = default;
        if (!source.TryRead(entry, out var read))
        {
            return false;
        }

        value = convert(entry, read);
        return true;
    }
}
