namespace StreamSurvey.Statistics;

/// <summary>The meters or clusters of several waves, each once, so that a sum across them can be resampled.</summary>
internal sealed class WaveUnion
{
    /// <summary>For each wave, the place of each of its support's units in the union.</summary>
    private readonly int[][] _places;
    private readonly int _count;

    /// <param name="waves">The waves. No reference to them is kept.</param>
    /// <param name="options">The band's settings, with as many replicates as a sum needs.</param>
    public WaveUnion(IReadOnlyList<Wave> waves, EstimatorOptions options)
    {
        var ids = new List<string>();
        var placeOf = new Dictionary<string, int>(StringComparer.Ordinal);
        _places = new int[waves.Count][];
        for (int w = 0; w < waves.Count; w++)
        {
            var support = waves[w].Support;
            _places[w] = new int[support.Units.Count];
            for (int k = 0; k < _places[w].Length; k++)
            {
                // A meter with no id is in no other wave.
                string id = support.Design.UnitIds?[support.Units.InDesign[k]] ?? $"\0{w}/{k}";
                if (placeOf.TryAdd(id, ids.Count))
                {
                    ids.Add(id);
                }

                _places[w][k] = placeOf[id];
            }
        }

        _count = ids.Count;
        var weights = new ReplicateWeights(_count, [.. ids], options);
        Resampler = new Resampler(weights, [.. Enumerable.Range(0, _count)], options);
    }

    public Resampler Resampler { get; }

    /// <summary>Adds up each unit's residuals, given a vector for each wave.</summary>
    public double[] Join(double[][] residuals)
    {
        var joined = new double[_count];
        for (int w = 0; w < _places.Length; w++)
        {
            for (int k = 0; k < _places[w].Length; k++)
            {
                joined[_places[w][k]] += residuals[w][k];
            }
        }

        return joined;
    }
}
