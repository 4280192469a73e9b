namespace StreamSurvey.Contracts;

/// <summary>Planned work, which starts no alert and teaches no baseline.</summary>
/// <param name="From">Its start.</param>
/// <param name="To">Its end, which is excluded.</param>
/// <param name="Domain">Whose meters it may affect.</param>
internal sealed record QuietSpan(UnixTime From, UnixTime To, string Domain = DomainDefinition.All)
{
    /// <summary>Every slot that it reaches into.</summary>
    public SlotRange SlotsOn(SlotGrid grid) => new(grid.SlotOf(From), grid.SlotOf(To - 1) + 1);
}
