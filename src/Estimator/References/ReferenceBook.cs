using StreamSurvey.Contracts;

namespace StreamSurvey.Estimator;

/// <summary>
/// The references that stand for one survey: of two for a domain, kind and slot, that of the later record. The order
/// of arrival therefore changes nothing. One thread.
/// </summary>
internal sealed class ReferenceBook
{
    private readonly Dictionary<(string Domain, ReferenceKind Kind), Dictionary<Slot, Entry>> _series = [];

    /// <summary>No earlier slot is needed any more.</summary>
    private Slot _keptFrom;

    /// <summary>How many references it holds.</summary>
    public int Count { get; private set; }

    /// <summary>The slots in which nothing was dropped for want of room.</summary>
    public SlotRange Complete { get; private set; } = new(new(long.MinValue), Slot.MaxValue);

    /// <summary>The census means that have changed since the estimators were last told. They clear it.</summary>
    public HashSet<(string Domain, Slot Slot)> RevisedCensus { get; } = [];

    /// <summary>Takes files' references, of which the later stands, before the window begins.</summary>
    public void PutAll(IEnumerable<Reference> references)
    {
        foreach (var reference in references)
        {
            Put(reference, origin: default);
        }
    }

    /// <summary>Takes a reference, unless a later record stands. Returns whether that changed a mean.</summary>
    public bool Put(in Reference reference, Origin origin)
    {
        var series = SeriesOf(reference.Domain, reference.Kind);
        var isKnown = series.TryGetValue(reference.Slot, out var standing);
        if (reference.Slot < _keptFrom || (isKnown && IsBefore(origin, standing.Origin)))
        {
            return false;
        }

        series[reference.Slot] = new(reference.Mean, origin);
        Count += isKnown ? 0 : 1;
        return !reference.Mean.Equals(isKnown ? standing.Mean : double.NaN);
    }

    /// <summary>Gives each slot's mean as it stands at the time of asking, or NaN.</summary>
    public Func<long, double> Curve(string domain, ReferenceKind kind)
    {
        var series = SeriesOf(domain, kind);
        return slot => series.TryGetValue(new(slot), out var entry) ? entry.Mean : double.NaN;
    }

    /// <summary>Each slot's mean, or NaN. Null if none of them has one.</summary>
    public double[]? Over(string domain, ReferenceKind kind, SlotRange slots)
    {
        if (_series.GetValueOrDefault((domain, kind)) is not { Count: > 0 })
        {
            return null;
        }

        var curve = Curve(domain, kind);
        double[] means =
            [.. Enumerable.Range(0, (int)(slots.End - slots.Start)).Select(at => curve(slots.Start.Number + at))];
        return Array.TrueForAll(means, double.IsNaN) ? null : means;
    }

    /// <summary>Forgets the slots before one, for good.</summary>
    public void ForgetBefore(Slot first)
    {
        foreach (var series in _series.Values)
        {
            if (first - _keptFrom > series.Count)
            {
                Remove(series, slot => slot < first);
                continue;
            }

            for (var slot = _keptFrom; slot < first; slot++)
            {
                Count -= series.Remove(slot) ? 1 : 0;
            }
        }

        _keptFrom = Slot.Max(_keptFrom, first);
    }

    /// <summary>Drops the references that lie farthest from a slot, so that at most so many are left.</summary>
    public void KeepNearest(Slot centre, int count)
    {
        if (Count <= count)
        {
            return;
        }

        var reach = _series.Values.SelectMany(series => series.Keys).Select(Distance).Order().ElementAt(count);
        foreach (var series in _series.Values)
        {
            foreach (var slot in series.Keys.Where(slot => Distance(slot) >= reach))
            {
                Complete = Complete.Intersect(slot < centre ? new(slot + 1, Slot.MaxValue) : new(Complete.Start, slot));
            }

            Remove(series, slot => Distance(slot) >= reach);
        }

        long Distance(Slot slot) => Math.Abs(slot - centre);
    }

    private static bool IsBefore(Origin one, Origin other) =>
        (one.Timestamp, one.Partition, one.Offset).CompareTo((other.Timestamp, other.Partition, other.Offset)) < 0;

    private void Remove(Dictionary<Slot, Entry> series, Func<Slot, bool> goes)
    {
        foreach (var slot in series.Keys.Where(goes).ToList())
        {
            series.Remove(slot);
            Count--;
        }
    }

    private Dictionary<Slot, Entry> SeriesOf(string domain, ReferenceKind kind)
    {
        if (!_series.TryGetValue((domain, kind), out var series))
        {
            series = _series[(domain, kind)] = [];
        }

        return series;
    }

    private readonly record struct Entry(double Mean, Origin Origin);
}
