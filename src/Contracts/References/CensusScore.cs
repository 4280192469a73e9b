namespace StreamSurvey.Contracts;

/// <summary>How often the band, as first published, held the census.</summary>
/// <param name="Windows">Whole windows, end to end, whose census is complete.</param>
/// <param name="WindowsHeld">
/// Those whose first band held the census in every slot at once. This is what a band's confidence promises.
/// </param>
/// <param name="Slots">Slots with a census.</param>
/// <param name="SlotsHeld">Those whose census lay within the first bounds that were published for them.</param>
internal sealed record CensusScore(long Windows, long WindowsHeld, long Slots, long SlotsHeld)
{
    public static CensusScore Zero { get; } = new(0, 0, 0, 0);

    public static CensusScore operator +(CensusScore left, CensusScore right) => new(
        left.Windows + right.Windows,
        left.WindowsHeld + right.WindowsHeld,
        left.Slots + right.Slots,
        left.SlotsHeld + right.SlotsHeld);
}
