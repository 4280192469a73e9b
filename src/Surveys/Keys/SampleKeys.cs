namespace StreamSurvey.Surveys;

/// <summary>The keys that say where a sample is, and what it was drawn from.</summary>
internal static class SampleKeys
{
    public const long LargestPopulation = 1_000_000_000_000;

    public static readonly Key<SampleSource>[] All =
    [
        new Key<SampleSource, long>("populationSize", new WholeType(1, LargestPopulation))
        {
            Help = "N, the number of meters in the population.",
            Required = "the number of meters in the population",
            Set = (source, meters) => source with { PopulationSize = meters },
        },
        new Key<SampleSource, string>("sample", new TextType("a path"))
        {
            Help = "The sample's CSV file, relative to the survey's folder.",
            Required = "the path of the sample's CSV file, from the survey's folder",
            Set = (source, path) => source with { Path = path },
        },
    ];
}

/// <summary>The values of <see cref="SampleKeys"/>. A key that is missing or faulty leaves null or 0.</summary>
internal sealed record SampleSource(string? Path = null, long PopulationSize = 0);
