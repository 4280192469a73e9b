using System.Text.Json.Serialization;

namespace StreamSurvey.Contracts;

/// <summary>
/// One domain's whole window. The arrays have an entry per slot, null where there is no estimate. Times are UTC.
/// </summary>
internal sealed record BandMessage
{
    public int SchemaVersion { get; init; } = MessageJson.SchemaVersion;

    public required string Survey { get; init; }

    public required string Domain { get; init; }

    public required long Revision { get; init; }

    public required DateTime Start { get; init; }

    /// <summary>Excluded.</summary>
    public required DateTime End { get; init; }

    public required int IntervalSeconds { get; init; }

    public string Unit { get; init; } = "kWh";

    /// <summary>
    /// The domain's meters in the population; estimated, and rounded, where the survey does not give them.
    /// </summary>
    public required long PopulationSize { get; init; }

    public required int SampleSize { get; init; }

    /// <summary>The waves in force in the window, in time order. Only a survey with several has this.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<BandWave>? Waves { get; init; }

    public required double Confidence { get; init; }

    public required string Band { get; init; }

    public required string Variance { get; init; }

    public required CriticalValues Critical { get; init; }

    /// <summary>kWh per meter and slot.</summary>
    public required Curve Mean { get; init; }

    public required Curve StandardError { get; init; }

    public required Curve Lower { get; init; }

    public required Curve Upper { get; init; }

    /// <summary>The share of the sampled meters with a reading of their own.</summary>
    [JsonConverter(typeof(CurveJson.Whole))]
    public required double[] ResponseRate { get; init; }

    /// <summary>The mean that single meters sway less. Only a survey with <c>robust</c> has it.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public Curve? RobustMean { get; init; }

    /// <summary>The domain's true mean, where it has come. Absent if it has for none of the slots.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public Curve? Census { get; init; }

    /// <summary>How many of the slots' estimates the census narrows. Only a survey with <c>census</c> has it.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public int? CensusSlots { get; init; }

    /// <summary>The user's forecast, where there is one. Absent if there is for none of the slots.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public Curve? Forecast { get; init; }

    /// <summary>
    /// The mean that the learned baseline expected. Only a domain that an anomaly rule watches has this.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public Curve? Expected { get; init; }

    /// <summary>Set while that rule is still learning: it raises no alert before this time.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public DateTime? LearningUntil { get; init; }

    /// <summary>
    /// The population's energy over the window. Null if a slot has no estimate, since a part would pass for the whole.
    /// </summary>
    public required WindowTotal? Total { get; init; }

    /// <summary>Null if no slot has an estimate.</summary>
    public required WindowPeak? Peak { get; init; }

    public required IReadOnlyList<Warning> Warnings { get; init; }

    /// <summary>Set by <c>estimate</c> alone, because it names meters.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<InfluentialMeter>? Influential { get; init; }

    /// <summary>
    /// Whether it says all that another does, but for the revision. A list that is not named here counts as changed.
    /// </summary>
    public bool Repeats(BandMessage other) =>
        this with
        {
            Revision = other.Revision,
            Waves = other.Waves,
            ResponseRate = other.ResponseRate,
            Warnings = other.Warnings,
        } == other
        && (Waves ?? []).SequenceEqual(other.Waves ?? [])
        && ResponseRate.SequenceEqual(other.ResponseRate)
        && Warnings.SequenceEqual(other.Warnings);
}

/// <summary>A wave in a band's window.</summary>
/// <param name="Wave">Its number, from 1.</param>
/// <param name="From">Where it took over, which may be before the window. Null for the first wave.</param>
/// <param name="PopulationSize">Its whole population, whatever the band's domain.</param>
/// <param name="SampleSize">Its whole sample.</param>
internal sealed record BandWave(int Wave, DateTime? From, long PopulationSize, int SampleSize);

/// <summary>The band's cut-offs, in standard errors.</summary>
internal sealed record CriticalValues(double Lower, double Upper);

/// <summary>In kWh.</summary>
internal sealed record WindowTotal(double Estimate, double StandardError, double Lower, double Upper);

/// <summary>The slot with the highest mean, and bounds on the window's true maximum.</summary>
internal sealed record WindowPeak(DateTime Time, double Mean, double Lower, double Upper);

/// <summary>A stable camelCase code, and a sentence that names no meter.</summary>
internal sealed record Warning(string Code, string Message);

/// <summary>A meter with a large expanded reading.</summary>
/// <param name="Meter">Its id.</param>
/// <param name="Influence">The largest |Y| / π in the window.</param>
/// <param name="Time">The slot where that falls.</param>
/// <param name="Value">Its reading there, in kWh.</param>
/// <param name="VarianceShare">Its share of that slot's variance.</param>
internal sealed record InfluentialMeter(
    string Meter, double Influence, DateTime Time, double Value, double VarianceShare);
