namespace StreamSurvey.Readings;

/// <summary>Chooses the channels that make up a meter's reading. For one thread.</summary>
internal sealed class ChannelRules
{
    private readonly Dictionary<(string Name, FlowDirection Direction), ChannelId> _stated = [];

    /// <summary>The channel that a format states, such as NEM12's E1. Ask once for a run of readings.</summary>
    /// <returns>An id for <see cref="Draft.Channel"/>. A draft of a skipped channel may be added, and is only counted.</returns>
    public ChannelId Stated(string name, FlowDirection direction)
    {
        if (direction is not (FlowDirection.Import or FlowDirection.Net))
        {
            return ChannelId.Skipped;
        }

        _stated.TryAdd((name, direction), new ChannelId(_stated.Count + 1));
        return _stated[(name, direction)];
    }
}

/// <summary>A channel's place among those that one <see cref="ChannelRules"/> has met. The default is the whole meter.</summary>
internal readonly record struct ChannelId(int Index)
{
    /// <summary>A channel that the survey does not want.</summary>
    public static ChannelId Skipped => new(-1);

    public bool IsSkipped => Index < 0;
}

/// <summary>What a channel measures.</summary>
internal enum FlowDirection : byte
{
    /// <summary>Not active electrical energy: reactive energy, voltage or gas.</summary>
    Other,
    Import,
    Export,

    /// <summary>Import less export, as one signed value.</summary>
    Net,
}
