namespace StreamSurvey.Statistics;

/// <summary>A fact that is known of each sampled meter, and whose total over the population is known too.</summary>
/// <param name="Name">What messages call it, such as <c>size</c> or <c>tariff=ToU</c>.</param>
/// <param name="Values">A value per meter of the design. For a category, 1 for its meters and 0 for the rest.</param>
/// <param name="Total">The sum over the whole population. For a category, how many meters it has.</param>
public sealed record CalibrationVariable(string Name, IReadOnlyList<double> Values, double Total);
