using StreamSurvey.Contracts;
using StreamSurvey.Statistics;

namespace StreamSurvey.Surveys;

/// <summary>Draws the wave that follows a survey's last. It writes nothing.</summary>
internal static class Redrawer
{
    public static NextWave Draw(LastWave last, RedrawRequest request)
    {
        if (request.From <= last.Wave.From)
        {
            throw new InputException($"--from: the last wave starts at {last.Wave.From}. Give a later time.");
        }

        var linked = Link(last, request);
        ReleaseMemory(linked.Frame.Meters.Length);
        var frame = linked.Frame;
        var choice = Allocate(linked.Choice, frame, request);
        var n = choice.Allocation?.Values.Sum() ?? request.SampleSize ?? last.Wave.Sample.Count;
        var plan = FramePlanner.Plan(frame, choice, n);
        ReleaseMemory(frame.Meters.Length);

        // A closed or withdrawn meter is drawn like any other. Passing it over would falsify the probabilities.
        var seed = SeedOf(choice.Seed, request.From);
        var members = FramePlanner.Checked(() =>
            plan.Redraw(linked.PreviousPlan, linked.PreviousSample, linked.PreviousIndices, seed, request.Rotate));
        var fingerprint = Fingerprint.Of(frame, choice.Strata);
        foreach (var k in members)
        {
            frame.Meters[k] = last.Supplies.IdAt(frame.Meters[k], request.From);
        }

        var drawn = new DrawnSample(frame, choice, FramePlanner.Domains(frame, choice, last.Wants), plan, members);
        return new NextWave(last, request, linked, drawn, fingerprint);
    }

    /// <summary>Reads both frames. The previous one's ids are no longer needed once it returns.</summary>
    private static LinkedFrames Link(LastWave last, RedrawRequest request)
    {
        var previous = new PreviousFrame(last, request.Previous);
        ReleaseMemory(previous.Count);
        var choice = previous.Choice with
        {
            Domains = last.DomainColumns,
            Totals = last.Totals,
            Seed = request.Seed ?? previous.Choice.Seed,
        };
        var frame = ReadFrame(request, choice);
        ReleaseMemory(frame.Meters.Length);
        var exchanged = frame.Meters.Where(last.Supplies.IsExchanged);
        if (exchanged.GroupBy(id => last.Supplies.IdsOf(id).First()).FirstOrDefault(ids => ids.Count() > 1) is { } both)
        {
            throw new InputException(
                $"{UserText.Plain(request.Frame.Path)}: {UserText.Some(both)} are one supply, "
                + "by the survey's changes. Keep one row.");
        }

        var indices = previous.IndicesOf(frame.Meters);
        var renamed = exchanged.Count(id => !previous.Lists(id) && last.Supplies.IdsOf(id).Any(previous.Lists));
        return new LinkedFrames(frame, choice, previous.Plan, previous.Members, indices)
        {
            IsRecorded = previous.IsRecorded,
            Renamed = renamed,
        };
    }

    /// <summary>
    /// A survey may define domains by its sample's column of strata, which the frame names otherwise.
    /// </summary>
    private static Frame ReadFrame(RedrawRequest request, DesignChoice choice)
    {
        string InFrame(string column) =>
            column.ToUpperInvariant() is "STRATUM" or "STRATA" ? choice.Strata ?? column : column;

        var frame = request.Frame.Read(choice.Columns.Select(InFrame), [.. choice.Domains.Select(InFrame)]);
        var columns = choice.Columns.Distinct().ToDictionary(name => name, name => frame.Columns[InFrame(name)]);
        return frame.ToDrawFrom() with { Columns = columns };
    }

    private static DesignChoice Allocate(DesignChoice choice, Frame frame, RedrawRequest request)
    {
        if (request.Allocation is null && choice.Allocation is { } stated)
        {
            var strata = frame.Columns[choice.Strata!];
            return choice with { Allocation = NextAllocation.Of(stated, strata, request.SampleSize) };
        }

        if (request.Allocation is null)
        {
            return choice;
        }

        if (choice.Strata is null)
        {
            throw new InputException("--allocation: the survey has no strata. Give the sample size with --n.");
        }

        var total = request.Allocation.Values.Sum(count => (long)count);
        if (total > Limits.SampleSize)
        {
            throw new InputException(
                $"--allocation: a sample may have up to {UserText.Number(Limits.SampleSize)} meters.");
        }

        return (request.SampleSize ?? total) == total
            ? choice with { Allocation = request.Allocation }
            : throw new InputException($"--allocation adds up to {total}, not to --n. Leave --n out.");
    }

    /// <summary>Waves that shared their random numbers would not have the stated probabilities.</summary>
    private static long SeedOf(long seed, UnixTime from)
    {
        const long Spacing = 0x2545F4914F6CDD1D;
        return unchecked(seed + (from.Seconds * Spacing));
    }

    /// <summary>
    /// Each step leaves gigabytes of garbage on a large frame, which the runtime would keep for long.
    /// </summary>
    private static void ReleaseMemory(int meters)
    {
        if (meters > 1_000_000)
        {
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        }
    }
}

/// <summary>A new frame, with each meter's place in the previous one.</summary>
/// <param name="Frame">The new frame.</param>
/// <param name="Choice">The survey's options.</param>
/// <param name="PreviousPlan">The last wave's plan.</param>
/// <param name="PreviousSample">The last wave's meters, by index in the previous frame.</param>
/// <param name="PreviousIndices">Each meter's index in the previous frame, or −1 if it is new.</param>
internal sealed record LinkedFrames(
    Frame Frame, DesignChoice Choice, SamplingPlan PreviousPlan, int[] PreviousSample, int[] PreviousIndices)
{
    /// <summary>Whether the last wave's design and frame were on record.</summary>
    public required bool IsRecorded { get; init; }

    /// <summary>
    /// How many meters have different ids in the two frames, and were linked by the survey's changes.
    /// </summary>
    public required int Renamed { get; init; }

    /// <summary>A meter's probability in the last wave, or 0 if it is new.</summary>
    public double PreviousProbability(int meter) =>
        PreviousIndices[meter] is >= 0 and var k ? PreviousPlan.Probabilities[k] : 0;
}
