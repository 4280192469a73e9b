namespace StreamSurvey.Contracts;

/// <summary>A part of the process that <c>/healthz</c> and <c>/readyz</c> ask. Thread-safe.</summary>
internal interface IHealthSource
{
    /// <summary>Why a restart is needed, or null.</summary>
    string? Unhealthy { get; }

    /// <summary>Why it is not doing its work at present, or null.</summary>
    string? NotReady { get; }
}
