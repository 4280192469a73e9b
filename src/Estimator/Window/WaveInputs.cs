using StreamSurvey.Contracts;
using StreamSurvey.Statistics;

namespace StreamSurvey.Estimator;

/// <summary>
/// What the library needs of one wave. Every domain shares it, and so shares the replicates' weights.
/// </summary>
/// <param name="settings">The survey.</param>
/// <param name="ledger">The wave's readings.</param>
/// <param name="design">The wave's design.</param>
/// <param name="references">Has the census.</param>
/// <param name="silence">Knows its silent meters.</param>
internal sealed class WaveInputs(
    SurveySettings settings, WaveLedger ledger, SampleDesign design, ReferenceBook references, WaveSilence silence)
{
    private readonly Dictionary<string, DomainDefinition> _domains =
        ledger.Term.Wave.Domains.ToDictionary(domain => domain.Name);

    private Calibration? _calibration;

    public WaveLedger Ledger => ledger;

    public WaveSilence Silence => silence;

    private LateCensus? WholeCensus =>
        field ??= new Statistics.Wave(ToSample(DomainDefinition.All, lag: null), number: 0).Census;

    /// <summary>The rows of the sample that are in a domain, or null for the whole population.</summary>
    public int[]? MembersOf(string domain) => DefinitionOf(domain)?.Members;

    /// <summary>The wave as a domain's estimator takes it.</summary>
    /// <param name="domain">The domain's name.</param>
    /// <param name="lag">The lag of a change, or null for the level.</param>
    public WaveSample ToSample(string domain, Lag? lag)
    {
        _calibration ??= ledger.Term.Wave.Totals?.Calibrate(design);

        // A census is of the level, and says nothing of the sample's paired changes.
        var census = settings.Census is not null && lag is null ? CensusOf(domain) : null;
        var sample = new WaveSample(
            ledger.Term.InForce.Start.Number,
            design,
            lag is null ? ledger.Judge : new LaggedDifferences(ledger, lag),
            settings.ToEstimatorOptions(ledger.Term.Wave) with
            {
                Calibration = _calibration,
                Census = census,
                Silence = lag is null ? silence : null,
            },
            DefinitionOf(domain) is { } part ? new Domain(part.Members, part.Meters, part.Size) : null);
        var members = ledger.Members;
        return sample with
        {
            WholeCensus = census is not null && sample.Domain is not null ? WholeCensus : null,
            ClosedFrom = members.SlotsByMember(members.Closures, lag),
            UnreadFrom = members.SlotsByMember([.. members.Closures, .. members.Withdrawals]),
        };
    }

    /// <summary>
    /// A blackout's census is left out. It shows what the dark meters used, which the sample's past can only guess.
    /// </summary>
    private Func<long, double> CensusOf(string domain)
    {
        var census = references.Curve(domain, ReferenceKind.Census);
        return slot => silence.Blackouts.Covers(new(slot)) ? double.NaN : census(slot);
    }

    private DomainDefinition? DefinitionOf(string domain) => domain == DomainDefinition.All
        ? null
        : _domains.GetValueOrDefault(domain) ?? new(domain, Members: []);
}
