namespace StreamSurvey.Contracts;

/// <summary>The sampled meters. A meter's position in <see cref="Meters"/> is its index everywhere else.</summary>
/// <param name="Meters">Distinct ids.</param>
/// <param name="Probabilities">Inclusion probabilities, in (0, 1].</param>
/// <param name="Strata">Each meter's stratum, or null for none.</param>
/// <param name="Sizes">Each meter's size (never negative), or null for none.</param>
internal sealed record Sample(string[] Meters, double[] Probabilities, string[]? Strata = null, double[]? Sizes = null)
{
    /// <summary>Each meter's cluster within its stratum, or null if all were drawn singly.</summary>
    public string[]? Clusters { get; init; }

    public int Count => Meters.Length;
}
