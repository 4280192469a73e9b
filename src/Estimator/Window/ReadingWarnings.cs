using StreamSurvey.Contracts;

namespace StreamSurvey.Estimator;

/// <summary>
/// Says where one wave's part of the window rests on fewer or rougher readings than it seems to. The figures are right
/// all the same, since whatever could make them wrong is the <see cref="Judge"/>'s to rule on.
/// </summary>
internal sealed class ReadingWarnings(SurveySettings survey, WaveLedger ledger)
{
    /// <summary>A slot is remarked on once this share of the meters has energy that was spread over a gap.</summary>
    private const double SpreadShare = 0.1;

    /// <summary>So are registers, once this share of the window's values lies at a fall or a leap.</summary>
    private const double FaultShare = 0.01;

    /// <param name="slots">The window's slots that the wave estimates.</param>
    public IEnumerable<Warning> For(SlotRange slots)
    {
        if (ledger.HasOnlyPlainReadings && !ledger.Judge.HasVerdicts)
        {
            return [];
        }

        var columns = ledger.ColumnsIn(slots)
            .Where(column => ledger.Judge.VerdictsAt(column.Slot) is not { FeedFault: not ReadingFault.None })
            .ToList();
        Warning?[] found = [SetAside(columns), UnevenChannels(columns, slots.End), Spread(columns), Faults(columns)];
        return found.OfType<Warning>();
    }

    private Warning? SetAside(List<SlotColumn> columns)
    {
        var verdicts = columns.Select(column => ledger.Judge.VerdictsAt(column.Slot)).OfType<SlotVerdicts>().ToList();
        var counts = Enum.GetValues<ReadingFault>().Where(fault => fault.IsOfMeter)
            .Select(fault => (Fault: fault, Count: verdicts.Sum(slot => (long)slot.CountOf(fault))))
            .Where(each => each.Count > 0)
            .ToList();
        return counts.Count == 0 ? null : new(
            ReadingLedger.Implausible,
            $"Set aside and filled: {UserText.Count(counts.Sum(each => each.Count), "reading")} ("
            + string.Join("; ", counts.Select(each => $"{UserText.Number(each.Count)} {each.Fault.Finding}"))
            + "). To set milder faults aside too, give a range in input.valid.");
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
            + "A channel that comes and goes counts as zero where it is absent. "
            + "If one that came for a whole day is absent, the meter is filled.");
    }

    private Warning? Spread(List<SlotColumn> columns)
    {
        var slots = columns.Count(column => column.Marked(RegisterMarks.Spread) >= SpreadShare * ledger.Members.Count);
        return slots == 0 ? null : new(
            "spreadEnergy",
            $"In {UserText.Count(slots, "slot")}, many meters have a gap in their registers, "
            + "so they do not count as having reported. A short gap's energy is spread evenly. "
            + "Where many meters have a long one, they are filled.");
    }

    private Warning? Faults(List<SlotColumn> columns)
    {
        var faults = columns.Sum(column => (long)column.Marked(RegisterMarks.Fault));
        return faults == 0 || faults < FaultShare * columns.Count * ledger.Members.Count ? null : new(
            "fallingRegisters",
            $"Registers fell or leapt in {UserText.Count(faults, "meter-slot")}, where values were set aside. "
            + "If they roll over, set input.rollover to keep the energy of those slots.");
    }
}
