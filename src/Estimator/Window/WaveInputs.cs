using StreamSurvey.Contracts;
using StreamSurvey.Statistics;

namespace StreamSurvey.Estimator;

/// <summary>
/// What the library needs of one wave. Every domain shares it, and so shares the replicates' weights.
/// </summary>
/// <param name="settings">The survey.</param>
/// <param name="ledger">The wave's readings.</param>
/// <param name="design">The wave's design, if it is at hand.</param>
/// <param name="references">Has the census.</param>
internal sealed class WaveInputs(
    SurveySettings settings, WaveLedger ledger, SampleDesign? design, ReferenceBook references)
{
    private readonly SampleDesign _design = design ?? ledger.Term.Wave.ToSampleDesign(ledger.Members.SupplyIds);
    private readonly Dictionary<string, DomainDefinition> _domains =
        ledger.Term.Wave.Domains.ToDictionary(domain => domain.Name);

    private Calibration? _calibration;

    public WaveLedger Ledger => ledger;

    /// <summary>The rows of the sample that are in a domain, or null for the whole population.</summary>
    public int[]? MembersOf(string domain) => DefinitionOf(domain)?.Members;

    /// <summary>The wave as a domain's estimator takes it.</summary>
    /// <param name="domain">The domain's name.</param>
    /// <param name="lag">The lag of a change, or null for the level.</param>
    public WaveSample ToSample(string domain, Lag? lag)
    {
        _calibration ??= ledger.Term.Wave.Totals?.Calibrate(_design);

        // A census is of the level, and says nothing of the sample's paired changes.
        var census = settings.Census is not null && lag is null ? references.Curve(domain, ReferenceKind.Census) : null;
        var sample = new WaveSample(
            ledger.Term.InForce.Start.Number,
            _design,
            lag is null ? ledger : new LaggedDifferences(ledger, lag),
            settings.ToEstimatorOptions(ledger.Term.Wave) with { Calibration = _calibration, Census = census },
            DefinitionOf(domain) is { } part ? new Domain(part.Members, part.Meters, part.Size) : null);
        if (ledger.Members.Closures.Count == 0)
        {
            return sample;
        }

        var closedFrom = Enumerable.Repeat(long.MaxValue, ledger.Members.Count).ToArray();
        foreach (var (member, from) in ledger.Members.Closures)
        {
            closedFrom[member] = (lag?.FirstFrom(from) ?? from).Number;
        }

        return sample with { ClosedFrom = closedFrom };
    }

    private DomainDefinition? DefinitionOf(string domain) => domain == DomainDefinition.All
        ? null
        : _domains.GetValueOrDefault(domain) ?? new(domain, Members: []);
}
