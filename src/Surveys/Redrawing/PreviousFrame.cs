using StreamSurvey.Contracts;
using StreamSurvey.Statistics;

namespace StreamSurvey.Surveys;

/// <summary>The frame of a survey's last wave, checked against that wave, with the design that drew it.</summary>
internal sealed class PreviousFrame
{
    // How far a size or probability may be from the true one, as a share, if draw wrote it and if a person did.
    private const double DrawnRounding = 1e-6;
    private const double WrittenRounding = 0.01;

    /// <summary>A design that comes this near the probabilities cannot be bettered.</summary>
    private const double Exact = 1e-9;

    private readonly LastWave _last;
    private readonly string _path;
    private readonly double _rounding;
    private readonly string[] _meters;

    /// <summary>The index of each id that is sampled or exchanged.</summary>
    private readonly Dictionary<string, int> _indexOf;

    /// <exception cref="InputException">This is another frame, or the wave's design cannot be worked out.</exception>
    public PreviousFrame(LastWave last, FrameSource source)
    {
        _last = last;
        _path = source.Path;
        var record = DesignRecord.Read(DesignRecord.PathFor(last.SamplePath));

        // The sample may have been edited or drawn again since the record was written.
        record = record?.SampleFingerprint == Fingerprint.Of(Sample) ? record : null;
        var stated = record?.Choice ?? DesignRecovery.ReadSummary(last.SamplePath);
        var suggested = record?.Choice ?? DesignRecovery.Suggest(stated, last, source);
        _rounding = stated is null ? WrittenRounding : DrawnRounding;
        var frame = source.Read(suggested.Columns);
        _meters = frame.Meters;
        if (Count != last.Wave.PopulationSize)
        {
            throw Mismatch(
                $"It has {UserText.Count(Count, "meter")}, and that wave's population has "
                + $"{UserText.Number(last.Wave.PopulationSize)}.");
        }

        var sampled = Sample.Meters.ToHashSet();
        _indexOf = Enumerable.Range(0, Count)
            .Where(k => sampled.Contains(_meters[k]) || last.Supplies.IsExchanged(_meters[k]))
            .ToDictionary(k => _meters[k]);
        Members = [.. Enumerable.Range(0, Sample.Count).Select(meter => Locate(meter, frame, suggested.Strata))];
        if (record is not null && record.FrameFingerprint != Fingerprint.Of(frame, suggested.Strata))
        {
            throw Mismatch("Its sampled meters are right, but the id, size or stratum of some other meter differs.");
        }

        var candidates = record is null ? DesignRecovery.Candidates(suggested, Sample, frame, Members) : [suggested];
        var fit = BestFit(candidates, frame);
        Choice = fit.Choice;
        Plan = fit.Plan;
        IsRecorded = record is not null;
    }

    public int Count => _meters.Length;

    /// <summary>The index in this frame of each meter of the last wave.</summary>
    public int[] Members { get; }

    /// <summary>
    /// The last wave's options, with the design that a coordinated sample has: Pareto or simple random.
    /// </summary>
    public DesignChoice Choice { get; }

    public SamplingPlan Plan { get; }

    /// <summary>False where the design was worked out, so that the frame is checked only through the sample.</summary>
    public bool IsRecorded { get; }

    private Sample Sample => _last.Wave.Sample;

    /// <summary>Whether this frame has an id, of those that are sampled or exchanged.</summary>
    public bool Lists(string id) => _indexOf.ContainsKey(id);

    /// <summary>The index in this frame of each of some supplies, under any of its ids, or −1.</summary>
    public int[] IndicesOf(string[] ids)
    {
        var indexOf = new Dictionary<string, int>(Count);
        for (var k = 0; k < Count; k++)
        {
            indexOf.Add(_meters[k], k);
        }

        var sampled = Members.ToHashSet();

        // If this frame has two ids of a supply, one of them stood for another supply then.
        int IndexOfExchanged(string id) =>
            IndicesOfSupply(id).OrderByDescending(sampled.Contains).DefaultIfEmpty(-1).First();

        return Array.ConvertAll(
            ids, id => _last.Supplies.IsExchanged(id) ? IndexOfExchanged(id) : indexOf.GetValueOrDefault(id, -1));
    }

    private IEnumerable<int> IndicesOfSupply(string id) =>
        _last.Supplies.IdsOf(id).Where(Lists).Select(each => _indexOf[each]);

    /// <summary>Finds a sampled meter, and checks that the frame agrees with the sample about it.</summary>
    private int Locate(int meter, Frame frame, string? strataColumn)
    {
        var id = Sample.Meters[meter];
        var k = Lists(id) ? _indexOf[id] : IndicesOfSupply(id).DefaultIfEmpty(-1).First();
        if (k < 0)
        {
            throw Mismatch($"It lacks the sampled meter {UserText.Quote(id)}.");
        }

        if (Sample.Sizes?[meter] is { } size && Math.Abs(size - frame.Sizes[k]) > _rounding * size)
        {
            throw Mismatch($"It gives {UserText.Quote(id)} the size {frame.Sizes[k]}, and the sample has {size}.");
        }

        if (strataColumn is not null && frame.Columns[strataColumn][k] != Sample.Strata?[meter])
        {
            throw Mismatch($"It puts {UserText.Quote(id)} in another stratum than the sample does.");
        }

        return k;
    }

    private Fit BestFit(IEnumerable<DesignChoice> candidates, Frame frame)
    {
        Fit? best = null;
        foreach (var candidate in candidates)
        {
            if (Try(candidate, frame) is { } fit && fit.Error < (best?.Error - Exact ?? _rounding))
            {
                best = fit;
            }

            if (best?.Error < Exact)
            {
                break;
            }
        }

        return best ?? throw new InputException(
            $"--previous: no design of draw gives the probabilities in {UserText.Plain(_last.SamplePath)} from "
            + $"{UserText.Plain(_path)}. Give the frame that the last wave was drawn from. If this is it, the sample "
            + "was edited or drawn in another way, and cannot be coordinated: draw a fresh one with draw, and add it "
            + "to waves in survey.json.");
    }

    /// <summary>Null if the options could not have drawn the sample. Only their probabilities are needed.</summary>
    private Fit? Try(DesignChoice candidate, Frame frame)
    {
        var isSimple = candidate.Design == SamplingDesign.Srs;
        var choice = isSimple ? candidate : candidate with { Design = SamplingDesign.Pareto };
        try
        {
            var plan = FramePlanner.Plan(frame, choice, Sample.Count);
            var pi = plan.Probabilities;
            var error = Members.Select((k, meter) => Math.Abs((Sample.Probabilities[meter] / pi[k]) - 1)).Max();
            var hasEveryCertainty = pi.Count(p => p == 1) == Members.Count(k => pi[k] == 1);
            return hasEveryCertainty ? new Fit(choice, plan, error) : null;
        }
        catch (InputException)
        {
            return null;
        }
    }

    private InputException Mismatch(string evidence) => new(
        $"--previous: {UserText.Plain(_path)} is not the frame of the last wave, {UserText.Plain(_last.SamplePath)}. "
        + $"{evidence} Give the frame that it was drawn from. If that is lost, draw a fresh sample with draw, and add "
        + "it to waves in survey.json.");

    /// <summary>A plan, and the largest share by which a sampled meter's probability differs from it.</summary>
    private sealed record Fit(DesignChoice Choice, SamplingPlan Plan, double Error);
}
