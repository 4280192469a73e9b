using StreamSurvey.Contracts;

namespace StreamSurvey.Estimator;

/// <summary>
/// An unbroken run of one meter's readings that lie well above, or well below, its usual ones. A wrong unit makes such
/// a run, in which some readings look possible by themselves. So the run is ruled out as a whole.
/// </summary>
internal struct Excursion
{
    public Slot From;
    public bool IsLow;

    /// <summary>What was known of the meter when it began.</summary>
    public MeterLevel Before;

    /// <summary>The meter's usual reading then, in kWh.</summary>
    public double Expected;

    public bool IsRuledOut;

    /// <summary>The slot and the magnitude of its last reading other than zero.</summary>
    private Slot _last;
    private double _lastSize;

    private double _sum;
    private int _readings;

    /// <summary>How many of them were set aside by themselves.</summary>
    private int _wrong;

    /// <summary>How many on end, up to the last, may be counts of Wh.</summary>
    private int _whole;

    /// <summary>How many differed from the one before.</summary>
    private int _changes;

    /// <summary>
    /// Whether it has three readings that cannot be right, or is a run of whole numbers far above the usual ones. A
    /// longer run needs to be less far above, unless it is the steady draw of one appliance.
    /// </summary>
    public readonly bool IsInSmallerUnit =>
        _wrong >= 3 || (_whole >= 3 && Multiple > 100) || (_whole >= 12 && _changes > 3 && Multiple > 20);

    /// <summary>Its mean reading over the expected one.</summary>
    private readonly double Multiple => _sum / _readings / Expected;

    /// <summary>
    /// Whether it is a load like the usual one, at about a thousandth of it. It must have lasted a day, since a night
    /// can be as low. An empty house differs, in that it reads whole watt-hours.
    /// </summary>
    public readonly bool IsInLargerUnit(int slotsPerDay) => _last - From >= slotsPerDay
        && Multiple is > 1e-4 and < 1.0 / 300 && 2 * _changes > _readings && _whole == 0;

    /// <summary>
    /// After a day, an excursion that was not ruled out is the meter's new way. So is a day of zeros.
    /// </summary>
    public readonly bool HasLapsed(Slot slot, int slotsPerDay) =>
        slot - _last > slotsPerDay || (!IsRuledOut && slot - From > (IsLow ? 2 : 1) * slotsPerDay);

    /// <param name="slot">The reading's slot.</param>
    /// <param name="size">Its magnitude in kWh.</param>
    /// <param name="isWrong">Whether it is set aside by itself.</param>
    /// <param name="isWhole">Whether it may be a count of Wh that was read as kWh.</param>
    public void Add(Slot slot, double size, bool isWrong, bool isWhole)
    {
        _readings++;
        if (size == 0)
        {
            return;
        }

        var countsWattHours = IsLow ? Math.Abs((size * 1000) - Math.Round(size * 1000)) < 1e-9 : isWhole;
        _whole = countsWattHours ? _whole + 1 : 0;
        _wrong += isWrong ? 1 : 0;
        _changes += size == _lastSize ? 0 : 1;
        _sum += size;
        _last = slot;
        _lastSize = size;
    }
}
