namespace StreamSurvey.Contracts;

/// <summary>Numbers the slots: slot s is the half-open span that starts s intervals after the Unix epoch.</summary>
internal readonly record struct SlotGrid(int IntervalSeconds)
{
    /// <summary>The energy of 1 MW over one slot.</summary>
    public double KwhPerMegawatt => IntervalSeconds * 1000.0 / TimeSpan.SecondsPerHour;

    /// <summary>The slot that holds an instant, from 1970 on.</summary>
    public Slot SlotOf(UnixTime time) => new(time.Seconds / IntervalSeconds);

    /// <summary>The slot that holds a UTC time, from 1970 on.</summary>
    public Slot SlotOf(DateTime time) => SlotOf(UnixTime.Of(time));

    /// <summary>The instant at which a slot starts.</summary>
    public UnixTime TimeOf(Slot slot) => new(slot.Number * IntervalSeconds);

    /// <summary>The same instant as a UTC date, for messages.</summary>
    public DateTime StartOf(Slot slot) => TimeOf(slot).ToDateTime();

    /// <summary>How many whole slots fit in a span.</summary>
    public int SlotsIn(TimeSpan span) => (int)(span.Ticks / (IntervalSeconds * TimeSpan.TicksPerSecond));

    /// <summary>How many slots a reading of this many seconds has a share in. Its span must fit the grid.</summary>
    public int SlotsTouched(int seconds) => seconds <= IntervalSeconds ? 1 : seconds / IntervalSeconds;

    /// <summary>
    /// The slots that a reading has a share in. A register's value belongs to the slot that it closes.
    /// </summary>
    public SlotRange SlotsOf(in Reading reading)
    {
        var first = SlotOf(reading.IsRegister ? UnixTime.Max(UnixTime.Epoch, reading.Start - 1) : reading.Start);
        return new(first, first + SlotsTouched(reading.Seconds));
    }

    /// <summary>Whether a span of this length can be a whole part of one slot, or a run of whole slots.</summary>
    public bool Fits(int seconds) => seconds >= IntervalSeconds
        ? seconds % IntervalSeconds == 0
        : seconds > 0 && IntervalSeconds % seconds == 0 && IntervalSeconds / seconds <= Limits.PartsPerSlot;

    /// <summary>Whether a reading's span is a whole part of one slot, or a run of whole slots.</summary>
    public bool Fits(UnixTime start, int seconds) =>
        Fits(seconds) && start.Seconds % Math.Min(seconds, IntervalSeconds) == 0;
}
