namespace StreamSurvey.Statistics;

/// <summary>Looks at a slot beyond a domain's meters. It keeps no memory, since each of many domains may ask.</summary>
internal static class WholeSample
{
    private const int NotFound = -1;

    /// <summary>
    /// Writes each sampled meter's value in a slot, in the design's order: its reading, or the straight line across a
    /// gap of at most <paramref name="maxGap"/> slots, or else NaN. Reads no slot from <paramref name="end"/> on.
    /// </summary>
    public static void ReadOrInterpolate(
        SampleDesign design, ICurves curves, long slot, long end, int maxGap, Span<double> values)
    {
        // For each meter: how many slots ahead its next reading lies, and 0 once the meter has its value.
        using var rented = new Rented<int>(design.SampleSize);
        var ahead = rented.Span;
        ahead.Fill(NotFound);
        for (int distance = 0; distance <= maxGap && slot + distance < end; distance++)
        {
            var row = design.Read(curves, slot + distance);
            for (int k = 0; k < row.Length; k++)
            {
                if (ahead[k] == NotFound && double.IsFinite(row[k]))
                {
                    ahead[k] = distance;
                    values[k] = row[k];
                }
            }
        }

        for (int back = 1; back <= maxGap; back++)
        {
            var row = design.Read(curves, slot - back);
            for (int k = 0; k < row.Length; k++)
            {
                if (ahead[k] > 0 && back + ahead[k] - 1 <= maxGap && double.IsFinite(row[k]))
                {
                    double share = (double)back / (back + ahead[k]);
                    values[k] = ((1 - share) * row[k]) + (share * values[k]);
                    ahead[k] = 0;
                }
            }
        }

        for (int k = 0; k < ahead.Length; k++)
        {
            if (ahead[k] != 0)
            {
                values[k] = double.NaN;
            }
        }
    }

    /// <summary>Sums each of the design's strata over its meters that have a finite value.</summary>
    /// <param name="design">The sample.</param>
    /// <param name="values">A value per sampled meter, in the design's order, or an empty span.</param>
    public static DonorSums[] DonorsByStratum(SampleDesign design, ReadOnlySpan<double> values)
    {
        var strata = new DonorSums[design.StratumSums.Count];
        for (int k = 0; k < values.Length; k++)
        {
            if (double.IsFinite(values[k]))
            {
                strata[design.StratumOf[k]].AddDonor(1 / design.ProbabilityOf[k], design.PredictorOf[k], values[k]);
            }
        }

        return strata;
    }
}
