namespace StreamSurvey.Statistics;

/// <summary>Counts a slot's values over the whole sample. It keeps no memory, since each of many domains may ask.</summary>
internal static class Quorum
{
    /// <summary>How many meters miss the slot in a gap short enough to interpolate.</summary>
    public static int CountBridged(SampleDesign design, ICurves curves, long slot, long end, int maxGap)
    {
        // For each meter, the distance to its next reading from the slot on: -1 until that is found, and again once it is counted.
        using var rented = new Rented<int>(design.Count);
        var ahead = rented.Span;
        ahead.Fill(-1);
        for (int distance = 0; distance <= maxGap && slot + distance < end; distance++)
        {
            var row = design.Read(curves, slot + distance);
            for (int k = 0; k < row.Length; k++)
            {
                ahead[k] = ahead[k] < 0 && double.IsFinite(row[k]) ? distance : ahead[k];
            }
        }

        int bridged = 0;
        for (int back = 1; back <= maxGap; back++)
        {
            var row = design.Read(curves, slot - back);
            for (int k = 0; k < row.Length; k++)
            {
                if (ahead[k] > 0 && back + ahead[k] - 1 <= maxGap && double.IsFinite(row[k]))
                {
                    ahead[k] = -1;
                    bridged++;
                }
            }
        }

        return bridged;
    }
}
