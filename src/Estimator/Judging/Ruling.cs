using StreamSurvey.Contracts;

namespace StreamSurvey.Estimator;

/// <summary>What a check concludes at one slot: that readings there, and perhaps before it, cannot be right.</summary>
/// <param name="Meter">The meter's row in the sample, or <see cref="WholeFeed"/>.</param>
/// <param name="Slots">They end no later than the slot that was being judged.</param>
/// <param name="Fault">What is wrong with them.</param>
/// <param name="IsProvisional">
/// Whether it rests on so little that it lapses at the next slot, unless it is made again there.
/// </param>
internal readonly record struct Ruling(int Meter, SlotRange Slots, ReadingFault Fault, bool IsProvisional = false)
{
    public const int WholeFeed = -1;

    /// <summary>For a fault of spacing, the seconds between the readings.</summary>
    public int Step { get; init; }

    /// <summary>Covers the slots from <paramref name="first"/> to <paramref name="last"/>, both included.</summary>
    public static Ruling Of(int meter, Slot first, Slot last, ReadingFault fault) =>
        new(meter, new(first, last + 1), fault);

    /// <inheritdoc cref="Of"/>
    public static Ruling OfFeed(Slot first, Slot last, ReadingFault fault, bool isProvisional = false) =>
        new(WholeFeed, new(first, last + 1), fault, isProvisional);
}

/// <summary>A ruling, with the slot at which it was made.</summary>
internal readonly record struct DatedRuling(Slot At, Ruling Ruling);
