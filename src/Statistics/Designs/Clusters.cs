namespace StreamSurvey.Statistics;

/// <summary>
/// The groups in which a sample's meters were drawn. A cluster is a label within a stratum. A meter with no label was
/// drawn singly, and one with π = 1 owes nothing to its cluster's luck, so each of those is a cluster by itself.
/// </summary>
internal sealed class Clusters
{
    /// <param name="labels">Each meter's cluster.</param>
    /// <param name="probabilities">Each meter's π.</param>
    /// <param name="strata">Each meter's stratum, or null for none.</param>
    public Clusters(IReadOnlyList<string> labels, IReadOnlyList<double> probabilities, IReadOnlyList<string>? strata)
    {
        var numbers = new Dictionary<(string?, string), int>();
        var firstMeters = new List<int>();
        ClusterOf = new int[labels.Count];
        for (int k = 0; k < labels.Count; k++)
        {
            bool isAlone = string.IsNullOrEmpty(labels[k]) || probabilities[k] == 1;
            if (isAlone || !numbers.TryGetValue((strata?[k], labels[k]), out ClusterOf[k]))
            {
                ClusterOf[k] = firstMeters.Count;
                firstMeters.Add(k);
            }

            if (!isAlone)
            {
                numbers[(strata?[k], labels[k])] = ClusterOf[k];
            }
        }

        FirstMeters = [.. firstMeters];
    }

    /// <summary>Each meter's cluster. They are numbered in order of first appearance.</summary>
    public int[] ClusterOf { get; }

    /// <summary>The position of each cluster's first meter.</summary>
    public int[] FirstMeters { get; }

    /// <summary>Each cluster's least meter id. Unlike a label, it means the same in every wave.</summary>
    public string[] IdsFrom(string[] meters)
    {
        string[] ids = Array.ConvertAll(FirstMeters, k => meters[k]);
        for (int k = 0; k < meters.Length; k++)
        {
            ref string id = ref ids[ClusterOf[k]];
            id = string.CompareOrdinal(meters[k], id) < 0 ? meters[k] : id;
        }

        return ids;
    }
}
