using StreamSurvey.Contracts;

namespace StreamSurvey.Estimator;

/// <summary>What the quiet spans mean for one domain's alerts, in one window. Immutable.</summary>
/// <param name="Spans">Those that take in any of its meters.</param>
/// <param name="Shifts">For the newest of their slots.</param>
internal sealed record DomainQuiet(SlotRange[] Spans, IReadOnlyDictionary<Slot, QuietShift> Shifts)
{
    public static DomainQuiet None { get; } = new([], new Dictionary<Slot, QuietShift>());

    /// <summary>The share of its sampled meters whose silence a span explains.</summary>
    public double ExcusedShare { get; init; }

    /// <summary>The readings that its other meters owe.</summary>
    public DueReadings OthersDue { get; init; }

    public bool Covers(Slot slot) => QuietCalendar.AnyHolds(Spans, slot);

    public QuietShift ShiftAt(Slot slot) => Covers(slot) ? Shifts.GetValueOrDefault(slot, QuietShift.Unknown) : default;
}

/// <summary>
/// What a domain's mean would gain without the planned work, in kWh per meter. The range always holds 0, so that a rule
/// which allows for it can only fire less.
/// </summary>
internal readonly record struct QuietShift(double Least, double Most)
{
    /// <summary>The work could explain any load.</summary>
    public static QuietShift Unknown { get; } = new(double.NegativeInfinity, double.PositiveInfinity);
}
