using StreamSurvey.Contracts;

namespace StreamSurvey.Estimator;

/// <summary>One slot's readings: for each meter the one that stands. Reused from slot to slot.</summary>
internal sealed class SlotColumn(int meters)
{
    private readonly Provenance[] _provenances = new Provenance[meters];

    /// <summary>Made only for a feed that numbers its revisions.</summary>
    private double[]? _revisions;
    private Dictionary<int, SlotParts>? _parts;

    public Slot Slot { get; private set; }

    /// <summary>kWh by meter; NaN where it has no reading of the whole slot.</summary>
    public double[] Values { get; } = new double[meters];

    /// <summary>How many meters have a value.</summary>
    public int Reported { get; private set; }

    /// <summary>The first <c>sampled</c> record with a reading for it.</summary>
    public SampledOffset FirstOffset { get; private set; }

    /// <summary>The readings whose outcome waits on the window reaching this slot.</summary>
    public int Held { get; set; }

    /// <summary>Set when a value changes; the reader clears it.</summary>
    public bool Changed { get; set; }

    /// <summary>The feed's marks at the moment of its quorum.</summary>
    public FeedMark[] Barrier { get; set; } = [];

    public void Reset(Slot slot, SampledOffset firstOffset)
    {
        Slot = slot;
        FirstOffset = firstOffset;
        Reported = 0;
        Held = 0;
        Changed = false;
        Barrier = [];
        _parts = null;
        Values.AsSpan().Fill(double.NaN);
        _revisions.AsSpan().Clear();
    }

    /// <summary>
    /// Takes this slot's share of a reading, and returns whether it is the first for its meter and span.
    /// </summary>
    public bool Put(in Reading reading, in Rank rank, SlotGrid grid)
    {
        var interval = grid.IntervalSeconds;
        if (reading.Seconds >= interval)
        {
            return PutWhole(reading.Meter, reading.Value / grid.SlotsTouched(reading.Seconds), rank);
        }

        var index = (int)(reading.Start.Seconds % interval / reading.Seconds);
        return PutPart(reading.Meter, index, interval / reading.Seconds, reading.Value, rank);
    }

    private bool PutWhole(int meter, double value, in Rank rank)
    {
        if (_parts?.ContainsKey(meter) == true)
        {
            return PutPart(meter, 0, 1, value, rank);
        }

        var first = double.IsNaN(Values[meter]);
        if (first || rank.Supersedes(RankOf(meter)))
        {
            _provenances[meter] = rank.Provenance;
            if (rank.Revision != 0 || _revisions is not null)
            {
                (_revisions ??= new double[Values.Length])[meter] = rank.Revision;
            }

            Set(meter, value);
        }

        return first;
    }

    /// <summary>
    /// Takes one of <paramref name="count"/> equal parts of the slot, and returns whether it is the first for that
    /// part.
    /// </summary>
    private bool PutPart(int meter, int index, int count, double value, in Rank rank)
    {
        if (!(_parts ??= []).TryGetValue(meter, out var parts))
        {
            _parts[meter] = parts = new();
            if (!double.IsNaN(Values[meter]))
            {
                parts.Put(0, 1, Values[meter], RankOf(meter));
            }
        }

        var first = parts.Put(index, count, value, rank);
        if (parts.Total() is var total && !double.IsNaN(total))
        {
            Set(meter, total);
        }

        return first;
    }

    /// <summary>The readings that stand, put together again.</summary>
    public IEnumerable<SampledReading> Readings(SlotGrid grid) =>
        from meter in Enumerable.Range(0, Values.Length)
        from part in PartsOf(meter)
        let seconds = grid.IntervalSeconds / part.Count
        let start = grid.TimeOf(Slot) + (part.Index * seconds)
        let reading = new Reading(meter, start, seconds, part.Value, part.Rank.Revision, part.Rank.Provenance.Estimated)
        select new SampledReading(reading, part.Rank.Provenance.Origin);

    private IEnumerable<(int Index, int Count, double Value, Rank Rank)> PartsOf(int meter)
    {
        if (_parts?.GetValueOrDefault(meter) is { } parts)
        {
            return parts.All;
        }

        return double.IsNaN(Values[meter]) ? [] : [(0, 1, Values[meter], RankOf(meter))];
    }

    private Rank RankOf(int meter) => new(_revisions?[meter] ?? 0, _provenances[meter]);

    private void Set(int meter, double value)
    {
        Reported += double.IsNaN(Values[meter]) ? 1 : 0;
        Changed |= Values[meter] != value;
        Values[meter] = value;
    }
}
