using System.Text.Json.Serialization;

namespace StreamSurvey.Contracts;

/// <summary>
/// One slot as a flat row. <see cref="Lower"/> and <see cref="Upper"/> are pointwise, not simultaneous.
/// </summary>
internal sealed record SlotMessage : IRow
{
    public int SchemaVersion { get; init; } = MessageJson.SchemaVersion;

    public required string Survey { get; init; }

    public required string Domain { get; init; }

    /// <summary>The slot's start, in UTC.</summary>
    public required DateTime Time { get; init; }

    public required long Revision { get; init; }

    public required int IntervalSeconds { get; init; }

    /// <summary>The number of the wave that estimated it, from 1.</summary>
    public int Wave { get; init; } = 1;

    /// <summary>kWh per meter and slot.</summary>
    public required double Mean { get; init; }

    public required double StandardError { get; init; }

    public required double ResponseRate { get; init; }

    public required double Confidence { get; init; }

    public required double Lower { get; init; }

    public required double Upper { get; init; }

    /// <summary>The domain's meters in the population. Rows of releases 1.0 and 1.1 lack this and the load.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public long? PopulationSize { get; init; }

    /// <summary>The domain's average power over the slot.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? Mw { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? LowerMw { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? UpperMw { get; init; }

    /// <summary>The mean that single meters sway less. Only a survey with <c>robust</c> has it.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? RobustMean { get; init; }

    /// <summary>The mean that the learned baseline expected, where an anomaly rule has one.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? Expected { get; init; }

    /// <inheritdoc/>
    public bool Final { get; init; }

    /// <inheritdoc/>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool Retracted { get; init; }
}
