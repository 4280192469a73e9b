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

    private LateCensus? WholeCensus =>
        field ??= new Statistics.Wave(ToSample(DomainDefinition.All, lag: null), number: 0).Census;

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
            lag is null ? ledger.Judge : new LaggedDifferences(ledger, lag),
            settings.ToEstimatorOptions(ledger.Term.Wave) with { Calibration = _calibration, Census = census },
            DefinitionOf(domain) is { } part ? new Domain(part.Members, part.Meters, part.Size) : null);
        var members = ledger.Members;
        return sample with
        {
            WholeCensus = census is not null && sample.Domain is not null ? WholeCensus : null,
            ClosedFrom = SlotsByMember(members.Closures, lag),
            UnreadFrom = SlotsByMember([.. members.Closures, .. members.Withdrawals], lag: null),
        };
    }

    /// <summary>Null if no member has such a slot. The other members have <see cref="long.MaxValue"/>.</summary>
    private long[]? SlotsByMember(IReadOnlyCollection<KeyValuePair<int, Slot>> slots, Lag? lag)
    {
        if (slots.Count == 0)
        {
            return null;
        }

        var numbers = Enumerable.Repeat(long.MaxValue, ledger.Members.Count).ToArray();
        foreach (var (member, from) in slots)
        {
            numbers[member] = (lag?.FirstFrom(from) ?? from).Number;
        }

        return numbers;
    }

    private DomainDefinition? DefinitionOf(string domain) => domain == DomainDefinition.All
        ? null
        : _domains.GetValueOrDefault(domain) ?? new(domain, Members: []);
}
