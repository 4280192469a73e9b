namespace StreamSurvey.Statistics;

/// <summary>Interpolates the short gaps that cross one slot, and measures the error of doing so on the meters that did report.</summary>
internal sealed class GapFinder(Panel panel, ICurves curves, int maxGap)
{
    private readonly List<int> found = [];

    // For each meter: how many slots away the readings on either side lie (0 for none), and their values.
    private readonly int[] back = new int[panel.Count];
    private readonly int[] ahead = new int[panel.Count];
    private readonly double[] before = new double[panel.Count];
    private readonly double[] after = new double[panel.Count];

    /// <summary>The meters whose gap the last search could bridge, in the panel's order.</summary>
    public List<int> Found => found;

    /// <summary>The straight line's value at the slot.</summary>
    public double ValueOf(int k) => before[k] + ((after[k] - before[k]) * back[k] / (back[k] + ahead[k]));

    /// <summary>How far the meter moved across its gap.</summary>
    public double StepOf(int k) => Math.Abs(after[k] - before[k]);

    /// <summary>How many meters have a value at the slot, read or interpolated.</summary>
    public int CountValues(long slot, long end) => Search(slot, end) + found.Count;

    /// <summary>Fills <see cref="Found"/>, and returns how many meters have a reading of their own.</summary>
    public int Search(long slot, long end)
    {
        found.Clear();
        var row = panel.Read(curves, slot);
        for (int k = 0; k < panel.Count; k++)
        {
            if (row.IsEmpty || !double.IsFinite(row[panel.Meters[k]]))
            {
                found.Add(k);
                back[k] = ahead[k] = 0;
            }
        }

        int readings = panel.Count - found.Count;
        Look(slot, 1, (int)Math.Min(maxGap, end - 1 - slot), ahead, after);
        Look(slot, -1, maxGap, back, before);
        int kept = 0;
        for (int i = 0; i < found.Count; i++)
        {
            int k = found[i];
            if (back[k] > 0 && ahead[k] > 0 && back[k] + ahead[k] - 1 <= maxGap)
            {
                found[kept++] = k;
            }
        }

        found.RemoveRange(kept, found.Count - kept);
        return readings;
    }

    /// <summary>
    /// Gives each meter with a reading the shape of a gap found near it in the panel, and sets its error to its reading less
    /// what interpolation over that gap would have made of it. The error is NaN for every other meter.
    /// </summary>
    public void Rehearse(long slot, ReadOnlySpan<double> readings, Span<double> errors)
    {
        int next = 0, model = found[0], furthestBack = 0, furthestAhead = 0;
        for (int k = 0; k < readings.Length; k++)
        {
            if (next < found.Count && found[next] == k)
            {
                model = found[next++];
                (furthestBack, furthestAhead) = (Math.Max(furthestBack, back[k]), Math.Max(furthestAhead, ahead[k]));
            }

            (back[k], ahead[k]) = (back[model], ahead[model]);
        }

        Fetch(slot, -1, furthestBack, back, before);
        Fetch(slot, 1, furthestAhead, ahead, after);
        for (int k = 0; k < readings.Length; k++)
        {
            double error = readings[k] - ValueOf(k);
            errors[k] = double.IsFinite(error) ? error : double.NaN;
        }
    }

    private void Look(long slot, int direction, int reach, int[] distances, double[] values)
    {
        int open = found.Count;
        for (int distance = 1; distance <= reach && open > 0; distance++)
        {
            var row = panel.Read(curves, slot + (direction * distance));
            for (int i = 0; !row.IsEmpty && i < found.Count; i++)
            {
                int k = found[i];
                if (distances[k] == 0 && double.IsFinite(row[panel.Meters[k]]))
                {
                    (distances[k], values[k]) = (distance, row[panel.Meters[k]]);
                    open--;
                }
            }
        }
    }

    private void Fetch(long slot, int direction, int reach, int[] distances, double[] values)
    {
        for (int distance = 1; distance <= reach; distance++)
        {
            var row = panel.Read(curves, slot + (direction * distance));
            for (int k = 0; k < distances.Length; k++)
            {
                if (distances[k] == distance)
                {
                    values[k] = row.IsEmpty ? double.NaN : row[panel.Meters[k]];
                }
            }
        }
    }
}
