using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>
/// One sampled meter's readings of one type. A feed may give the same energy several times over: by the hour and by
/// the day, as energy and as power, or as net beside import and export. Only the best series counts at any time.
/// </summary>
internal sealed class EspiSeries(int meter, EspiReadingType type, ChannelId channel)
{
    private long _first = long.MaxValue;
    private long _end = long.MinValue;
    private int _step = int.MaxValue;
    private bool _hasPositive;
    private bool _hasNegative;
    private List<EspiSeries> _better = [];

    public int Meter => meter;

    public EspiReadingType Type => type;

    public ChannelId Channel => channel;

    /// <summary>Whether it writes exported energy below zero, as some utilities do.</summary>
    public bool IsNegatedExport => type.Direction == FlowDirection.Export && _hasNegative && !_hasPositive;

    /// <summary>Takes each of its readings, before <see cref="Compare"/>.</summary>
    public void Cover(long start, int seconds, double value)
    {
        _first = Math.Min(_first, start);
        _end = Math.Max(_end, start + seconds);
        _step = Math.Min(_step, seconds);
        _hasPositive |= value > 0;
        _hasNegative |= value < 0;
    }

    /// <summary>Finds the series of its meter that measure the same energy better.</summary>
    public void Compare(List<EspiSeries> siblings, Flow flow)
    {
        int FinestOf(FlowDirection direction) => siblings
            .Where(series => series.Type.Direction == direction)
            .Aggregate(int.MaxValue, (finest, series) => Math.Min(finest, series._step));

        // Net holds both import and export, so it stands in their place or they in its, and never beside them.
        var netStands = flow == Flow.Net
            && FinestOf(FlowDirection.Net) <= Math.Max(FinestOf(FlowDirection.Import), FinestOf(FlowDirection.Export));
        _better = siblings.FindAll(other => !other.Channel.IsSkipped && other.Outranks(this, netStands));
    }

    public bool IsOutrankedAt(long start, int seconds)
    {
        foreach (var other in _better)
        {
            if (start < other._end && start + seconds > other._first)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Lower is better: finer steps, then a total before its parts, then energy before power.</summary>
    private (int Step, int Split, bool IsPower) Rank => (_step, type.Split, type.Unit is { IsPower: true });

    private bool Outranks(EspiSeries other, bool netStands)
    {
        if (type.Direction == other.Type.Direction)
        {
            return Rank.CompareTo(other.Rank) < 0;
        }

        return (netStands ? type : other.Type).Direction == FlowDirection.Net;
    }
}
