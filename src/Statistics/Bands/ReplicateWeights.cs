using static StreamSurvey.Statistics.RandomStream;

namespace StreamSurvey.Statistics;

/// <summary>
/// A sample's resampling units, and their weights in each replicate. A unit is a meter or a cluster or, in a large
/// sample, a group of those chosen by a hash of their ids. Immutable.
/// </summary>
internal sealed class ReplicateWeights
{
    /// <summary>Larger samples are resampled in this many groups, so that the cost stops growing.</summary>
    public const int MostUnits = 4096;

    private readonly EstimatorOptions _options;

    public ReplicateWeights(int count, string[]? meters, EstimatorOptions options)
    {
        _options = options;
        UnitOf = new int[count];
        bool isGrouped = count > MostUnits;
        ulong seed = Mix((ulong)options.Seed + Increment);
        var streams = new ulong[Math.Min(count, MostUnits)];
        for (int k = 0; k < count; k++)
        {
            ulong hash = meters is null ? Mix(seed + (ulong)k) : Hash(seed, meters[k]);
            UnitOf[k] = isGrouped ? (int)(hash % MostUnits) : k;
            streams[UnitOf[k]] = hash;
        }

        // Groups with no meter get their streams too, so that all large samples of one seed share their weights.
        for (int unit = 0; isGrouped && unit < MostUnits; unit++)
        {
            streams[unit] = Mix(seed + (ulong)unit);
        }

        Tiles = WeightTiles.For(streams, options.Band, options.Replicates);
    }

    public WeightTiles Tiles { get; }

    /// <summary>The unit of each meter, or cluster, of the design.</summary>
    public int[] UnitOf { get; }

    /// <summary>Whether other options would give these very weights.</summary>
    public bool WereMadeFor(EstimatorOptions other) =>
        other.Band == _options.Band && other.Replicates == _options.Replicates && other.Seed == _options.Seed;

    private static ulong Hash(ulong seed, string meter)
    {
        foreach (char letter in meter)
        {
            seed = Mix(seed + Increment + letter);
        }

        return seed;
    }
}
