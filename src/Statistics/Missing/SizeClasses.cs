namespace StreamSurvey.Statistics;

/// <summary>Runs of meters of like size within a stratum, which fill each other's missing readings.</summary>
internal sealed class SizeClasses
{
    private const int MostPerStratum = 5;
    private const int FewestMeters = 50;

    private readonly bool[] _startsClass;

    public SizeClasses(Panel panel)
    {
        _startsClass = new bool[panel.Count];
        for (int h = 0; h + 1 < panel.StratumEdges.Length; h++)
        {
            int start = panel.StratumEdges[h], length = panel.StratumEdges[h + 1] - start;
            int classes = Math.Clamp(length / FewestMeters, 1, MostPerStratum);
            _startsClass[start] = true;
            for (int c = 1; c < classes; c++)
            {
                // Meters with equal predictors stay together, so that their order in the sample changes nothing.
                int edge = start + (int)((long)length * c / classes);
                while (edge > start && panel.Predictors[edge] == panel.Predictors[edge - 1])
                {
                    edge--;
                }

                _startsClass[edge] = true;
            }
        }
    }

    /// <summary>How many of the values are not NaN.</summary>
    public static int Donors(double[] known, int start, int end) => Vectors.CountFinite(known.AsSpan(start, end - start));

    /// <summary>Where a pool ends: it takes whole classes until it and the rest have enough donors.</summary>
    public int EndOfPool(double[] known, int start, int end, int fewestDonors)
    {
        int edge = start, donors = 0;
        while (edge < end && donors < fewestDonors)
        {
            int offset = _startsClass.AsSpan(edge + 1, end - edge - 1).IndexOf(true);
            int next = offset < 0 ? end : edge + 1 + offset;
            donors += Donors(known, edge, next);
            edge = next;
        }

        int left = 0;
        for (int k = edge; k < end && left < fewestDonors; k++)
        {
            left += double.IsNaN(known[k]) ? 0 : 1;
        }

        return left < fewestDonors ? end : edge;
    }
}
