using System.Text.Json.Serialization;

namespace StreamSurvey.Contracts;

/// <summary>The sum of one domain's slots over one period, with its own error and interval.</summary>
internal sealed record PeriodMessage : IRow
{
    public int SchemaVersion { get; init; } = MessageJson.SchemaVersion;

    public required string Survey { get; init; }

    public required string Domain { get; init; }

    /// <summary>The name of its kind, such as <c>1d</c>.</summary>
    public required string Period { get; init; }

    /// <summary>In UTC.</summary>
    public required DateTime Start { get; init; }

    /// <summary>In UTC, and excluded.</summary>
    public required DateTime End { get; init; }

    public required long Revision { get; init; }

    /// <summary>Whether every slot of the period has an estimate. Late readings can still revise it.</summary>
    public required bool Complete { get; init; }

    /// <summary>How many of its slots have an estimate. The figures are sums over those alone.</summary>
    public required int Slots { get; init; }

    /// <summary>kWh per meter over the period.</summary>
    public required double Mean { get; init; }

    public required double StandardError { get; init; }

    public required double Confidence { get; init; }

    public required double Lower { get; init; }

    public required double Upper { get; init; }

    /// <summary>The domain's meters in the population. Rows of release 1.1 lack this and the next four.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public long? PopulationSize { get; init; }

    /// <summary>The mean of its slots' response rates.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? ResponseRate { get; init; }

    /// <summary>The domain's energy over the period.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? Mwh { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? LowerMwh { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? UpperMwh { get; init; }

    /// <inheritdoc/>
    public bool Final { get; init; }

    /// <inheritdoc/>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool Retracted { get; init; }
}
