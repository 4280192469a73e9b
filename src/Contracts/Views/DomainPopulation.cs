namespace StreamSurvey.Contracts;

/// <summary>How many meters a domain has in one wave's population. It turns a mean per meter into a load.</summary>
/// <param name="Domain">Its name.</param>
/// <param name="Wave">The wave's number, from 1.</param>
/// <param name="From">Where the wave takes over, in UTC.</param>
/// <param name="Meters">The count that the survey gives, or else Σ 1/π over the domain's sampled meters.</param>
/// <param name="IsEstimated">Whether it is the latter, whose error no band of the mean allows for.</param>
internal sealed record DomainPopulation(string Domain, int Wave, DateTime From, double Meters, bool IsEstimated)
{
    public static IReadOnlyList<DomainPopulation> Of(Survey survey) =>
        [.. survey.Waves.SelectMany((wave, index) => Of(wave, index + 1))];

    private static IEnumerable<DomainPopulation> Of(Wave wave, int number) => wave.Domains
        .Select(domain => new DomainPopulation(
            domain.Name,
            number,
            wave.From.ToDateTime(),
            domain.Meters ?? domain.Members.Sum(member => 1 / wave.Sample.Probabilities[member]),
            IsEstimated: domain.Meters is null))
        .Prepend(new(DomainDefinition.All, number, wave.From.ToDateTime(), wave.PopulationSize, IsEstimated: false));
}
