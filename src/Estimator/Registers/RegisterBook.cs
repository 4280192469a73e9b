using StreamSurvey.Contracts;

namespace StreamSurvey.Estimator;

/// <summary>
/// A survey's cumulative registers. It settles which value stands for each stamp first, and takes differences after
/// that, so that order, repeats and corrections cannot matter.
/// </summary>
/// <param name="survey">A survey whose input is cumulative.</param>
/// <param name="meters">The length of its roster.</param>
internal sealed class RegisterBook(SurveySettings survey, int meters)
{
    private const int Day = 86_400;

    private readonly SlotGrid _grid = survey.Grid;
    private readonly RegisterRules _rules = new(survey);

    /// <summary>Each meter's registers, by channel key, so that they are always added in one order.</summary>
    private readonly RegisterSeries[][] _series = [.. Enumerable.Repeat<RegisterSeries[]>([], meters)];

    /// <summary>For each day of stamps that is held, the first record of <c>sampled</c> that had one.</summary>
    private readonly Dictionary<long, SampledOffset> _firstOffsets = [];

    /// <summary>Values up to this time can no longer change a slot that is kept.</summary>
    public UnixTime ForgottenUntil { get; private set; } = new(-1);

    /// <summary>The first <c>sampled</c> record that holds a value kept here.</summary>
    public SampledOffset FirstOffset => _firstOffsets.Values.Append(SampledOffset.MaxValue).Min();

    /// <summary>Takes a value, and returns whether it is the first for its meter, channel and stamp.</summary>
    /// <param name="sampled">A register's value.</param>
    /// <param name="generation">Which of the supply's meters sent it. Each has registers of its own.</param>
    /// <param name="offset">Its <c>sampled</c> record.</param>
    /// <param name="changed">The meter's slots whose energy may have changed.</param>
    public bool Put(in SampledReading sampled, int generation, SampledOffset offset, out SlotRange changed)
    {
        var reading = sampled.Reading;
        _firstOffsets.TryAdd(reading.Start.Seconds / Day, offset);
        var isFirst = SeriesOf(reading.Meter, generation, reading.Channel)
            .Put(reading, Rank.Of(sampled), out var span);

        // A withdrawal may take the last stamp away, and with it the energy of the slots up to it.
        changed = SlotsOf(span, UnixTime.Max(LastStampOf(reading.Meter), reading.Start));
        return isFirst;
    }

    /// <summary>Takes out a meter's values that belong to a slot, and returns them.</summary>
    /// <param name="meter">The meter.</param>
    /// <param name="slot">The slot.</param>
    /// <param name="changed">The meter's slots whose energy may have changed.</param>
    public List<SampledReading> Remove(int meter, Slot slot, out SlotRange changed)
    {
        var removed = new List<SampledReading>();
        var lastStamp = LastStampOf(meter);
        changed = default;
        foreach (var series in _series[meter])
        {
            removed.AddRange(series.Remove(meter, _grid.TimeOf(slot), _grid.TimeOf(slot + 1), out var span));
            changed = changed.Union(SlotsOf(span, lastStamp));
        }

        return removed;
    }

    /// <summary>
    /// A meter's kWh in a slot: the sum over its registers that are in use. NaN if one of them is unknown.
    /// </summary>
    public double EnergyOf(int meter, int generation, Slot slot, out RegisterMarks marks)
    {
        var start = _grid.TimeOf(slot);
        var end = _grid.TimeOf(slot + 1);
        var total = 0.0;
        var hasAdded = false;
        marks = RegisterMarks.None;
        foreach (var series in _series[meter])
        {
            if (series.Generation == generation && series.IsInUse(end - 1))
            {
                var energy = series.EnergyIn(start, end, ref marks);
                total += series.Channel.IsSubtracted ? -energy : energy;
                hasAdded |= !series.Channel.IsSubtracted;
            }
        }

        if (hasAdded && !double.IsNaN(total))
        {
            return total;
        }

        marks &= ~(RegisterMarks.Spread | RegisterMarks.LongSpread);
        return double.NaN;
    }

    /// <summary>A meter's values that belong to a slot.</summary>
    public IEnumerable<SampledReading> ReadingsOf(int meter, Slot slot) =>
        _series[meter].SelectMany(series => series.Between(meter, _grid.TimeOf(slot), _grid.TimeOf(slot + 1)));

    /// <summary>Frees, a whole day at a time, the values that can change no slot from this one on.</summary>
    public void ForgetBefore(Slot keptFrom)
    {
        var firstDay = (_grid.TimeOf(keptFrom) - Limits.RegisterReachSeconds).Seconds / Day;
        var until = new UnixTime((firstDay * Day) - 1);
        if (until <= ForgottenUntil)
        {
            return;
        }

        ForgottenUntil = until;
        foreach (var day in _firstOffsets.Keys.Where(day => day < firstDay).ToList())
        {
            _firstOffsets.Remove(day);
        }

        for (var meter = 0; meter < _series.Length; meter++)
        {
            Array.ForEach(_series[meter], series => series.ForgetUntil(until));
            _series[meter] = Array.FindAll(_series[meter], series => series.LastStamp > until);
        }
    }

    /// <summary>No slot after a meter's last stamp can have energy, so the range stops there.</summary>
    private SlotRange SlotsOf((UnixTime From, UnixTime To)? span, UnixTime lastStamp) => span is var (from, to)
        ? new(_grid.SlotOf(UnixTime.Max(UnixTime.Epoch, from)), _grid.SlotOf(UnixTime.Min(to, lastStamp - 1)) + 1)
        : default;

    private UnixTime LastStampOf(int meter)
    {
        var last = UnixTime.Epoch;
        foreach (var series in _series[meter])
        {
            last = UnixTime.Max(last, series.LastStamp);
        }

        return last;
    }

    private RegisterSeries SeriesOf(int meter, int generation, Channel channel)
    {
        foreach (var series in _series[meter])
        {
            if (series.Generation == generation && series.Channel == channel)
            {
                return series;
            }
        }

        var added = new RegisterSeries(generation, channel, _rules);
        _series[meter] = [.. _series[meter].Append(added).OrderBy(series => series.Channel.Key)];
        return added;
    }
}
