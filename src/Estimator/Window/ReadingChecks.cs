using StreamSurvey.Contracts;

namespace StreamSurvey.Estimator;

/// <summary>
/// Warns where the window's readings look like something other than the survey's <c>input</c> says, or were hard to
/// use. Files and streams get the same warnings.
/// </summary>
internal sealed class ReadingChecks(SurveySettings survey, WaveLedger ledger)
{
    /// <summary>
    /// A meter's conflicts look like channels once they fill this many slots, and half of the window's.
    /// </summary>
    private const int FewestConflicts = 4;

    /// <summary>A slot is doubtful once this share of the meters has energy there that was spread over a gap.</summary>
    private const double SpreadShare = 0.1;

    /// <summary>
    /// A feed of registers is doubtful once this share of the window's values lies at a fall or a leap.
    /// </summary>
    private const double FaultShare = 0.01;

    private static readonly Warning RegistersAsIntervals = new(
        "looksCumulative",
        "The readings of most meters never fall, like a cumulative register's. If they are registers, the mean is far "
        + "too high. Set input.cumulative.");

    /// <param name="slots">The band's slots that the wave estimates.</param>
    public IEnumerable<Warning> Warnings(SlotRange slots)
    {
        if (survey.Input is { Cumulative: false, DeniesCumulative: false }
            && RegisterPattern.Fits(ledger, slots))
        {
            yield return RegistersAsIntervals;
        }

        if (ledger.HasOnlyPlainReadings)
        {
            yield break;
        }

        var columns = ledger.ColumnsIn(slots).ToList();
        Warning?[] found = [Conflicts(columns), UnevenChannels(columns, slots.End), Spread(columns), Faults(columns)];
        foreach (var warning in found.OfType<Warning>())
        {
            yield return warning;
        }
    }

    private static int Marked(SlotColumn column, RegisterMarks mark)
    {
        var count = 0;
        foreach (var marks in column.Marks)
        {
            count += (marks & mark) != 0 ? 1 : 0;
        }

        return count;
    }

    private Warning? Conflicts(List<SlotColumn> columns)
    {
        var needed = Math.Max(FewestConflicts, columns.Count / 2);
        var conflicts = columns.Select(column => column.Conflicts).OfType<System.Collections.BitArray>().ToList();
        var meters = conflicts.Count < needed
            ? 0
            : Enumerable.Range(0, ledger.Members.Count).Count(meter => conflicts.Count(slot => slot[meter]) >= needed);
        return meters == 0 ? null : new(
            "conflictingReadings",
            $"Most slots have two different readings of one revision for {UserText.Count(meters, "meter")}, "
            + "and the later "
            + "one stands. If they are channels, such as import and export, the mean is wrong. Set input.channel.");
    }

    /// <summary>The newest slots are left out, since their other channels may still be on the way.</summary>
    private Warning? UnevenChannels(List<SlotColumn> columns, Slot end)
    {
        var settled = columns.FindAll(
            column => column.Slot < end - survey.SettlingSlots && !column.ChannelCounts.IsEmpty);
        if (settled.Count == 0)
        {
            return null;
        }

        var fewest = new byte[ledger.Members.Count];
        var most = new byte[fewest.Length];
        Array.Fill(fewest, byte.MaxValue);
        foreach (var column in settled)
        {
            var counts = column.ChannelCounts;
            var values = column.Values;
            for (var meter = 0; meter < counts.Length; meter++)
            {
                most[meter] = Math.Max(most[meter], counts[meter]);
                if (counts[meter] < fewest[meter] && counts[meter] > 0 && !double.IsNaN(values[meter]))
                {
                    fewest[meter] = counts[meter];
                }
            }
        }

        if (most.Any(count => count > Limits.ChannelsPerMeter))
        {
            return new(
                "tooManyChannels",
                $"A meter sent more than {Limits.ChannelsPerMeter} channels for one slot, "
                + "so it counts as missing there. "
                + "Check that input.channel names the right column.");
        }

        var meters = Enumerable.Range(0, most.Length).Count(meter => fewest[meter] < most[meter]);
        return meters == 0 ? null : new(
            "unevenChannels",
            $"Some slots have fewer channels than others for {UserText.Count(meters, "meter")}. "
            + "A channel that is not sent "
            + "counts as zero, so if its readings were lost, send them again.");
    }

    private Warning? Spread(List<SlotColumn> columns)
    {
        var slots = columns.Count(column => Marked(column, RegisterMarks.Spread) >= SpreadShare * ledger.Members.Count);
        return slots == 0 ? null : new(
            "spreadEnergy",
            $"In {UserText.Count(slots, "slot")}, many meters have a gap in their registers, "
            + "whose energy is spread evenly. "
            + "The total holds, but the curve there is flatter than the true one, "
            + "and the band does not allow for that.");
    }

    private Warning? Faults(List<SlotColumn> columns)
    {
        var faults = columns.Sum(column => (long)Marked(column, RegisterMarks.Fault));
        return faults == 0 || faults < FaultShare * columns.Count * ledger.Members.Count ? null : new(
            "fallingRegisters",
            $"Registers fell or leapt in {UserText.Count(faults, "meter-slot")}, where values were set aside. "
            + "If they roll "
            + "over, set input.rollover. If the values are not registers, remove input.cumulative.");
    }
}
