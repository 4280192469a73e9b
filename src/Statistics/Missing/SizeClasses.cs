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
        for (int h = 0; h < panel.StratumCount; h++)
        {
            int start = panel.StratumEdges[h];
            int length = panel.StratumEdges[h + 1] - start;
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

    /// <summary>How many values are finite, from the start up to but not including the end.</summary>
    public static int CountDonors(ReadOnlySpan<double> values, int start, int end) =>
        Vectors.CountFinite(values[start..end]);

    /// <summary>
    /// Merges whole classes from the start until they have enough donors, and returns where they end. They take the
    /// rest of the range too if that would be left with too few.
    /// </summary>
    public int EndOfMergedClass(ReadOnlySpan<double> values, int start, int end, int fewestDonors)
    {
        int edge = start;
        int donors = 0;
        while (edge < end && donors < fewestDonors)
        {
            int offset = _startsClass.AsSpan(edge + 1, end - edge - 1).IndexOf(true);
            int next = offset < 0 ? end : edge + 1 + offset;
            donors += CountDonors(values, edge, next);
            edge = next;
        }

        int left = 0;
        for (int k = edge; k < end && left < fewestDonors; k++)
        {
            left += double.IsNaN(values[k]) ? 0 : 1;
        }

        return left < fewestDonors ? end : edge;
    }
}
