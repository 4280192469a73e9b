namespace StreamSurvey.Readings;

/// <summary>One Atom entry: its links, and what its content turned out to be.</summary>
internal sealed class EspiEntry
{
    /// <summary>What a kept link costs besides its text, in characters.</summary>
    private const int LinkOverhead = 16;

    public int Line { get; init; } = 1;

    public string Self { get; private set; } = "";

    public string Up { get; private set; } = "";

    public List<string> Related { get; } = [];

    public string Title { get; set; } = "";

    public bool IsUsagePoint { get; set; }

    /// <summary>Whether it is a UsagePoint for gas, water or heat.</summary>
    public bool IsOtherService { get; set; }

    public bool IsMeterReading { get; set; }

    public EspiReadingType? Type { get; set; }

    /// <summary>The readings in its blocks.</summary>
    public long Count { get; set; }

    public long Characters => Self.Length + Up.Length + Title.Length + Related.Sum(link => link.Length + LinkOverhead);

    /// <summary>The link to the blocks of its MeterReading, where it is a block's entry.</summary>
    public string Collection => Up.Length > 0 ? Up : Self;

    public void AddLink(string? relation, string href)
    {
        // One feed may give the same link with and without its host.
        var path = href.Trim().TrimEnd('/');
        var root = path.LastIndexOf("/resource/", StringComparison.OrdinalIgnoreCase);
        path = root < 0 ? path.TrimStart('/') : path[(root + "/resource/".Length)..];
        switch (relation)
        {
            case "self":
                Self = path;
                break;
            case "up":
                Up = path;
                break;
            case "related":
                Related.Add(path);
                break;
        }
    }

    /// <summary>Takes in the next entry's readings, if its links say the same of them.</summary>
    public bool TryJoin(EspiEntry next)
    {
        var isSame = Up.Contains("MeterReading/", StringComparison.OrdinalIgnoreCase)
            && Up == next.Up && next.Type is null && !next.IsMeterReading && Related.SequenceEqual(next.Related);
        Count += isSame ? next.Count : 0;
        return isSame;
    }
}
