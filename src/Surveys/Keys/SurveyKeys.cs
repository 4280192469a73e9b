using StreamSurvey.Contracts;

namespace StreamSurvey.Surveys;

/// <summary>The top-level keys of <c>survey.json</c>, by group, in the order in which they are read.</summary>
internal static class SurveyKeys
{
    /// <summary>
    /// The groups that stand without a sample. Each sees those before it in <see cref="Scope.Settings"/>.
    /// </summary>
    public static readonly Key<SurveySettings>[][] Settings =
    [
        WindowKeys.All,
        BandKeys.All,
        MethodKeys.All,
        StreamKeys.All,
        InputKeys.All,
        AlertKeys.All,
        QuietKeys.All,
        PeriodKeys.All,
        IdentityKeys.All,
    ];

    /// <summary>
    /// The keys that are read once a sample is, and see it in <see cref="Scope.SampleFile"/>. They stand at the top
    /// level for the first wave, and in each later one.
    /// </summary>
    public static readonly Key<Wave>[] WithSample =
    [
        .. ClusterKeys.All,
        .. DPiKeys.All,
        .. DomainKeys.All,
        .. CalibrationKeys.All,
    ];

    /// <summary>The keys that a command which draws its own samples cannot take.</summary>
    public static IEnumerable<Key> OfTheSample => [.. SampleKeys.All, .. WithSample, .. TimelineKeys.All];

    public static List<Key> All()
    {
        List<Key> keys = [.. OfTheSample];
        foreach (var group in Settings)
        {
            keys.AddRange(group);
        }

        return keys;
    }

    /// <summary>Every key with its default, the required ones first.</summary>
    public static List<DescribedKey> Describe()
    {
        var defaults = new Survey { PopulationSize = 0, Sample = new Sample([], []) };
        IEnumerable<DescribedKey> keys =
        [
            .. Settings.SelectMany(group => group.Describe(defaults)),
            .. WaveReader.Describe(),
            .. TimelineKeys.All.Describe(defaults),
        ];
        return [.. keys.OrderBy(described => described.Key.Required is null)];
    }
}
