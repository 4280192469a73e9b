namespace StreamSurvey.Contracts;

/// <summary>The keys under <c>census</c>.</summary>
internal sealed record CensusSettings
{
    /// <summary>A slot's estimate uses the census of the slots at least this long before it. Whole slots.</summary>
    public TimeSpan Delay { get; init; }
}
