namespace StreamSurvey.Contracts;

/// <summary>A part of the population that gets a band of its own.</summary>
/// <param name="Name">Like <c>tariff=ToU</c>.</param>
/// <param name="Members">The indices of its sampled meters, ascending; possibly none.</param>
/// <param name="Meters">How many meters it has in the population, where known.</param>
/// <param name="Size">The total of their sizes, where known.</param>
internal sealed record DomainDefinition(string Name, int[] Members, long? Meters = null, double? Size = null)
{
    /// <summary>The name of the whole population in outputs.</summary>
    public const string All = "all";
}
