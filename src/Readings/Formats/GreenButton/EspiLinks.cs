using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>
/// Follows a feed's links from a block to its MeterReading, ReadingType and UsagePoint. Real feeds break links, so a
/// path's own shape is tried next, and then the feed's only entry of the kind. It never chooses among several.
/// </summary>
internal sealed class EspiLinks(EspiFeed feed, string name)
{
    private readonly Dictionary<string, EspiEntry?> _meterReadings = Index(feed.MeterReadings, "IntervalBlock");
    private readonly Dictionary<string, EspiEntry?> _usagePoints = Index(feed.UsagePoints, "MeterReading");
    private readonly Dictionary<string, EspiReadingType> _types = TypesByLink(feed.ReadingTypes);
    private readonly List<EspiReadingType> _distinctTypes =
        [.. feed.ReadingTypes.Select(entry => entry.Type!).Distinct()];
    private readonly Dictionary<EspiEntry, EspiReadingType?> _typeOfMeterReading = [];

    /// <summary>A path up to the id that follows a kind, as A/UsagePoint/7 of A/UsagePoint/7/B; or empty.</summary>
    public static string Through(string path, string kind)
    {
        var at = path.IndexOf(kind + "/", StringComparison.OrdinalIgnoreCase);
        if (at < 0)
        {
            return "";
        }

        var end = path.IndexOfAny(['/', '?'], at + kind.Length + 1);
        return end < 0 ? path : path[..end];
    }

    public EspiReadingType TypeOf(EspiEntry block)
    {
        if (_distinctTypes.Count == 0)
        {
            return EspiReadingType.Unstated;
        }

        var type = block.Type ?? Linked(block);
        if (type is null && MeterReadingOf(block) is { } owner && !_typeOfMeterReading.TryGetValue(owner, out type))
        {
            type = _typeOfMeterReading[owner] = owner.Type ?? Linked(owner);
        }

        type ??= _distinctTypes is [var only] ? only : EspiReadingType.Conflicting;
        if (type == EspiReadingType.Conflicting)
        {
            throw new InputException(
                $"{name}, line {block.Line}: the feed has several ReadingTypes, and its links do not say which is this "
                + "block's. Export it again, or one kind of reading at a time.");
        }

        return type;
    }

    /// <summary>
    /// The block's UsagePoint: its path, which is empty where nothing gives one, and its entry if any.
    /// </summary>
    public (string Path, EspiEntry? Entry) UsagePointOf(EspiEntry block)
    {
        var owner = MeterReadingOf(block);
        string[] links = [block.Self, block.Up, owner?.Self ?? "", owner?.Up ?? ""];
        var path = links.Select(link => Through(link, "UsagePoint")).FirstOrDefault(link => link.Length > 0) ?? "";
        var entry = Find(_usagePoints, [path, owner?.Up ?? "", owner?.Self ?? ""]);
        if (entry is null && feed.UsagePoints is [var only] && (path.Length == 0 || IdOf(path) == IdOf(only.Self)))
        {
            entry = only;
        }

        return (path.Length > 0 ? path : entry?.Self ?? "", entry);
    }

    public static string IdOf(string path) => Uri.UnescapeDataString(path[(path.LastIndexOf('/') + 1)..]);

    /// <summary>
    /// Entries by their own links and by those to their children. A link that several share gives null.
    /// </summary>
    private static Dictionary<string, EspiEntry?> Index(List<EspiEntry> entries, string child)
    {
        var index = new Dictionary<string, EspiEntry?>(StringComparer.Ordinal);
        foreach (var entry in entries)
        {
            var children = entry.Related.Where(link => link.Contains(child, StringComparison.OrdinalIgnoreCase));
            foreach (var link in children.Append(entry.Self).Where(link => link.Length > 0))
            {
                var isShared = index.TryGetValue(link, out var other) && other != entry
                    && (other is null || other.Self != entry.Self || !other.Related.SequenceEqual(entry.Related));
                index[link] = isShared ? null : entry;
            }
        }

        return index;
    }

    /// <summary>Types by their whole links, and by the ends of those from ReadingType on.</summary>
    private static Dictionary<string, EspiReadingType> TypesByLink(List<EspiEntry> entries)
    {
        Dictionary<string, EspiReadingType> types = [];
        foreach (var entry in entries)
        {
            foreach (var link in (string[])[entry.Self, Tail(entry.Self)])
            {
                types[link] = types.GetValueOrDefault(link, entry.Type!) == entry.Type
                    ? entry.Type!
                    : EspiReadingType.Conflicting;
            }
        }

        types.Remove("");
        return types;
    }

    private static string Tail(string link) =>
        link.LastIndexOf("ReadingType/", StringComparison.OrdinalIgnoreCase) is >= 0 and var at ? link[at..] : "";

    private static EspiEntry? Find(Dictionary<string, EspiEntry?> index, IEnumerable<string> links) =>
        links.Select(index.GetValueOrDefault).FirstOrDefault(entry => entry is not null);

    private EspiReadingType? Linked(EspiEntry entry) => entry.Related.Concat(entry.Related.Select(Tail))
        .Select(_types.GetValueOrDefault)
        .FirstOrDefault(type => type is not null);

    private EspiEntry? MeterReadingOf(EspiEntry block)
    {
        var path = Through(block.Collection, "MeterReading");
        path = path.Length > 0 ? path : Through(block.Self, "MeterReading");
        return block.IsMeterReading
            ? block
            : Find(_meterReadings, [block.Self, block.Up, path, .. block.Related])
                ?? (path.Length == 0 && feed.MeterReadings is [var only] ? only : null);
    }
}
