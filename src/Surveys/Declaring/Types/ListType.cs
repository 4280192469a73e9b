using System.Text.Json.Nodes;
using StreamSurvey.Contracts;

namespace StreamSurvey.Surveys;

/// <summary>A list of values of one type. A faulty item is reported and left out.</summary>
internal sealed class ListType<T>(KeyType<T> item) : KeyType<IReadOnlyList<T>>
{
    public int MostItems { get; init; } = int.MaxValue;

    /// <summary>The items' name in errors, in the plural.</summary>
    public string Items { get; init; } = "items";

    /// <summary>The remedy for too long a list.</summary>
    public string Remedy { get; init; } = "List fewer.";

    public override string Description =>
        MostItems == int.MaxValue ? "a list, in [ ]" : $"a list of up to {UserText.Number(MostItems)} {Items}";

    public override IEnumerable<DescribedKey> NestedKeys => item.NestedKeys;

    public override string PathToNestedKeys => $"[]{item.PathToNestedKeys}";

    public override bool Takes(SettingKind kind) => kind == SettingKind.List;

    public override JsonObject Schema()
    {
        var schema = new JsonObject { ["type"] = "array", ["items"] = item.Schema() };
        if (MostItems < int.MaxValue)
        {
            schema["maxItems"] = MostItems;
        }

        return schema;
    }

    protected override bool TryParse(Entry entry, out IReadOnlyList<T> value)
    {
        List<T> items = [];
        value = items;
        var children = entry.Children();
        if (children.Count > MostItems)
        {
            entry.Refuse($"there are more {Items} than the limit of {UserText.Number(MostItems)}. {Remedy}");
            return false;
        }

        foreach (var child in children)
        {
            if (item.TryRead(child, out var read))
            {
                items.Add(read);
            }
        }

        return true;
    }
}
