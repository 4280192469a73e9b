namespace StreamSurvey.Contracts;

/// <summary>
/// A validated survey folder: its settings, and a timeline of waves. As in <c>survey.json</c>, the first wave's keys
/// stand at the top. Whatever must hold for every slot goes through <see cref="Waves"/>.
/// </summary>
internal sealed record Survey : SurveySettings
{
    /// <summary>The memory that slots ahead of the window may take, and what one reading takes of it.</summary>
    private const int AheadBytes = 256 * 1024 * 1024;
    private const int BytesPerReading = 20;

    /// <summary>Takes the default settings.</summary>
    public Survey()
    {
    }

    public Survey(SurveySettings settings)
        : base(settings)
    {
    }

    public required long PopulationSize { get; init; }

    public required Sample Sample { get; init; }

    /// <summary>Σ π(1 − π) over each stratum's population. With no strata, the one key is the empty string.</summary>
    public IReadOnlyDictionary<string, double>? DPi { get; init; }

    /// <summary>The domains other than <c>all</c>, in output order.</summary>
    public IReadOnlyList<DomainDefinition> Domains { get; init; } = [];

    /// <inheritdoc cref="Wave.Totals"/>
    public KnownTotals? Totals { get; init; }

    /// <summary>
    /// Doubts that do not stop the survey, such as Σ 1/π far from the population size. Every band repeats them.
    /// </summary>
    public IReadOnlyList<Warning> Warnings { get; init; } = [];

    /// <summary>The waves after the first, in time order.</summary>
    public IReadOnlyList<Wave> LaterWaves { get; init; } = [];

    /// <summary>Closures, withdrawals and exchanges of sampled meters.</summary>
    public IReadOnlyList<MeterChange> Changes { get; init; } = [];

    /// <summary>
    /// Every wave, in time order. Each slot is estimated by the last that begins at or before its start.
    /// </summary>
    public IReadOnlyList<Wave> Waves =>
    [
        new()
        {
            From = UnixTime.Epoch,
            PopulationSize = PopulationSize,
            Sample = Sample,
            DPi = DPi,
            Domains = Domains,
            Totals = Totals,
            Warnings = Warnings,
        },
        .. LaterWaves,
    ];

    /// <summary>The domains of any wave, <c>all</c> first, in output order.</summary>
    public IReadOnlyList<string> DomainNames =>
        [DomainDefinition.All, .. Waves.SelectMany(wave => wave.Domains).Select(domain => domain.Name).Distinct()];

    /// <summary>
    /// The meters whose readings the survey takes: the first wave's in their order, then each later wave's newcomers,
    /// and then the replacements. It is worked out on each call.
    /// </summary>
    public Roster Roster
    {
        get
        {
            if (LaterWaves.Count + Changes.Count == 0)
            {
                return new(Sample.Meters);
            }

            var replacements = Changes.Select(change => change.Replacement).OfType<string>();
            return new([.. Waves.SelectMany(wave => wave.Sample.Meters).Concat(replacements).Distinct()]);
        }
    }

    /// <summary>How many meters must report a slot before the window moves to it.</summary>
    public int QuorumMeters => QuorumOf(Sample.Count);

    /// <summary>
    /// How many slots ahead of the window are held: as many as fit in 256 MiB, and at least two days.
    /// </summary>
    public int AheadSlots
    {
        get
        {
            var least = Math.Min(Grid.SlotsIn(TimeSpan.FromDays(2)), 2 * WindowSlots);
            var affordable = AheadBytes / BytesPerReading / Math.Max(1, Waves.Max(wave => wave.Sample.Count));
            return Math.Max(least, Math.Clamp(affordable, 16, 20_000));
        }
    }
}
