using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>The keys that hold the parts of a JSON reading. Dots lead into nested objects.</summary>
internal sealed class JsonNames
{
    /// <summary>The plain names, which <c>send</c> writes. <see cref="UnusedFields"/> finds the others.</summary>
    private static readonly JsonKey[] Optional =
    [
        new("unit", Field.Unit),
        new("interval", Field.Interval),
        new("revision", Field.Revision),
        new("quality", Field.Quality),
        new("importChannel", Field.ImportChannel),
        new("exportChannel", Field.ExportChannel),
        new("netChannel", Field.NetChannel),
    ];

    private static readonly (string Start, string End)[] Edges =
        [("start", "end"), ("begin", "end"), ("from", "to"), ("from", "until")];

    /// <summary>The names that a survey's settings give, as a message must have them.</summary>
    public JsonNames(InputSettings input)
    {
        var time = input.TimeOfDay ?? input.Time ?? "time";
        var value = input.Value ?? "value";
        Keys = [new(input.Meter ?? "meter", Field.Meter), new(time, Field.Time), new(value, Field.Value)];
        if (input.TimeOfDay is not null)
        {
            Keys.Add(new(input.Time!, Field.Date));
        }

        if (input.Channel?.Column is { } channel)
        {
            Keys.Add(new(channel, Field.Channel));
        }

        if (input.Status?.Column is { } status)
        {
            Keys.Add(new(status, Field.Status));
        }

        ValuePrefix = value[..(value.LastIndexOf('.') + 1)];
        Keys.AddRange(Optional);
        Keys.AddRange(Optional.Select(optional => optional with { Path = ValuePrefix + optional.Path }));

        // A start named as the survey's end, or the reverse, shows that the names are not to be trusted.
        if (!input.StatesStamp || TimeName.SaysEnd(time) == (input.Stamp == StampConvention.End))
        {
            Keys.AddRange(OtherEdge(time).Select(name => new JsonKey(name, Field.OtherTime)));
            Keys.AddRange(OtherEdge(input.TimeOfDay is null ? "" : input.Time!).Select(
                name => new JsonKey(name, Field.OtherDate)));
        }

        TimeEdge = TimeName.Of(time).Edge;
        IsUtc = TimeName.SaysUtc(time) || TimeName.SaysUtc(input.Time ?? "");
        NeedsChannel = input.Channel is not null;
        ChannelPatterns = input.Channel is { Column: null } listed ? [.. listed.Import, .. listed.Export] : [];
    }

    /// <summary>Where one key has two roles, the first stands.</summary>
    public List<JsonKey> Keys { get; }

    /// <summary>The keys that are each a channel's value, where <c>input.channel</c> has no column.</summary>
    public string[] ChannelPatterns { get; }

    public bool NeedsChannel { get; }

    /// <summary>The path of the object that holds the value, with its last dot. It is empty at the top.</summary>
    public string ValuePrefix { get; }

    /// <summary>The edge that the time's name states.</summary>
    public StampEdge TimeEdge { get; }

    /// <summary>Whether the time's name gives its zone.</summary>
    public bool IsUtc { get; }

    /// <summary>The same for any two sets of names that find the same fields.</summary>
    public string Signature => string.Join('\n', Keys.Select(key => $"{key.Field} {key.Path}").Concat(ChannelPatterns));

    /// <summary>
    /// The names that the other edge of an interval would have: <c>intervalEnd</c> for <c>intervalStart</c>.
    /// </summary>
    private static IEnumerable<string> OtherEdge(string name)
    {
        var words = ColumnNames.CamelWords(name);
        foreach (var (start, end) in Edges)
        {
            foreach (var (own, other) in (ValueTuple<string, string>[])[(start, end), (end, start)])
            {
                if (words.Contains(own))
                {
                    var at = name.LastIndexOf(own, StringComparison.OrdinalIgnoreCase);
                    yield return at < 0 ? "" : name[..at] + other + name[(at + own.Length)..];
                }
            }
        }
    }
}

/// <summary>The key that holds one part of a reading.</summary>
internal sealed record JsonKey(string Path, Field Field);
