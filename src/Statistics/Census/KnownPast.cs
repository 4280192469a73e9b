using System.Runtime.CompilerServices;

namespace StreamSurvey.Statistics;

/// <summary>
/// Reads the slots that both the census and the sample have. It keeps whole days, fixed on the slot grid, until a
/// reading or a census mean in them changes.
/// </summary>
internal sealed class KnownPast
{
    private readonly Panel _panel;
    private readonly ICurves _curves;
    private readonly Closures _closures;
    private readonly Func<long, double> _census;
    private readonly int _slotsPerDay;
    private readonly (long? Day, Departures? Departures)[] _days;

    public KnownPast(Panel panel, ICurves curves, Closures closures, double[] shares, EstimatorOptions options)
    {
        _panel = panel;
        _curves = curves;
        _closures = closures;
        _census = options.Census!;
        _slotsPerDay = options.SlotsPerDay;
        _days = new (long?, Departures?)[(options.WindowSlots / _slotsPerDay) + DailyProfile.Days + 2];
        Shares = shares;
    }

    /// <summary>Each meter's size, scaled so that the sizes' estimated mean is 1.</summary>
    public double[] Shares { get; }

    /// <summary>The number of the day that holds a slot. Day 0 starts at slot 0.</summary>
    public long DayOf(long slot) => (slot / _slotsPerDay) - (slot % _slotsPerDay < 0 ? 1 : 0);

    /// <inheritdoc cref="Closures.In"/>
    public List<int> ClosedIn(long slot) => _closures.In(slot);

    public void Invalidate(long slot)
    {
        ref var kept = ref PlaceOf(DayOf(slot));
        kept.Day = kept.Day == DayOf(slot) ? null : kept.Day;
    }

    /// <summary>A whole day's departures, with a weight of 1 if all its slots are known.</summary>
    public Departures Day(long day)
    {
        ref var kept = ref PlaceOf(day);
        kept.Departures ??= new Departures(_panel.Count);
        if (kept.Day != day)
        {
            kept.Day = null;
            kept.Departures.Clear();
            for (int i = 0; i < _slotsPerDay; i++)
            {
                Add(kept.Departures, (day * _slotsPerDay) + i, 1.0 / _slotsPerDay);
            }

            kept.Day = day;
        }

        return kept.Departures;
    }

    /// <summary>Adds one slot, unless it lacks a census or readings. A closed meter reads 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(Departures departures, long slot, double weight)
    {
        double census = _census(slot);
        var row = double.IsFinite(census) ? _panel.Design.Read(_curves, slot) : [];
        if (row.IsEmpty)
        {
            return;
        }

        int[] meters = _panel.Meters;
        double[] shares = Shares;
        double[] sums = departures.Sums;
        double[] weights = departures.Weights;
        bool hasReading = false;
        for (int k = 0; k < meters.Length; k++)
        {
            double value = row[meters[k]];
            if (double.IsFinite(value))
            {
                sums[k] += weight * (value - (census * shares[k]));
                weights[k] += weight;
                hasReading = true;
            }
        }

        if (!hasReading && Vectors.CountFinite(row) == 0)
        {
            return;
        }

        departures.CountSlot(weight, census);
        foreach (int k in _closures.In(slot))
        {
            sums[k] -= weight * census * shares[k];
            weights[k] += weight;
        }
    }

    private ref (long? Day, Departures? Departures) PlaceOf(long day) =>
        ref _days[((day % _days.Length) + _days.Length) % _days.Length];
}
