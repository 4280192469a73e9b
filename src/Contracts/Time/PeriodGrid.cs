namespace StreamSurvey.Contracts;

/// <summary>Lays one kind of period over the slots. A slot belongs to the period in which it starts.</summary>
/// <param name="definition">The kind.</param>
/// <param name="localStartOf">The time on the survey's clock at which a slot starts.</param>
internal sealed class PeriodGrid(PeriodDefinition definition, Func<Slot, DateTime> localStartOf)
{
    private static readonly TimeSpan Hour = TimeSpan.FromHours(1);

    /// <summary>The slots of the period that holds a slot, or null if it lies between two blocks.</summary>
    public SlotRange? PeriodOf(Slot slot)
    {
        if (LocalStartOfPeriod(slot) is null)
        {
            return null;
        }

        var start = slot;
        while (Continues(start))
        {
            start--;
        }

        var end = slot + 1;
        while (Continues(end))
        {
            end++;
        }

        return new(start, end);
    }

    /// <summary>
    /// Whether a slot is in the period of the one before. An hour that the clock repeats is an hour of its own, but it
    /// only lengthens a longer period.
    /// </summary>
    private bool Continues(Slot slot) => LocalStartOfPeriod(slot) is { } start
        && start == LocalStartOfPeriod(slot - 1)
        && !(definition.Length <= Hour && localStartOf(slot) == start);

    private DateTime? LocalStartOfPeriod(Slot slot)
    {
        var time = localStartOf(slot);
        if (definition.Length is { } length)
        {
            return time.AddTicks(-(time.Ticks % length.Ticks));
        }

        var start = (time - definition.From).Date + definition.From;
        var end = start.Date.AddDays(definition.To > definition.From ? 0 : 1) + definition.To;
        return time < end ? start : null;
    }
}
