namespace StreamSurvey.Statistics;

/// <summary>Finds the readings that weigh most. Only a meter's own readings count, never filled ones.</summary>
internal static class InfluenceFinder
{
    /// <summary>The meters with the largest |Y| / π in the slots that have an estimate, largest first.</summary>
    public static Influence[] Largest(ReadOnlySpan<SlotState> window, int count)
    {
        var found = new List<(Influence Influence, string? Id)>();
        while (!window.IsEmpty)
        {
            var run = SlotState.FirstWaveOf(window);
            window = window[run.Length..];
            var ids = run[0].Wave!.Panel.Design.Meters;
            found.AddRange(LargestInWave(run, count).Select(influence => (influence, ids?[influence.Meter])));
        }

        // A meter that is in several waves is listed once.
        var listed = new HashSet<string>(StringComparer.Ordinal);
        return
        [
            .. found
                .OrderByDescending(entry => entry.Influence.Expanded)
                .Where(entry => entry.Id is null || listed.Add(entry.Id))
                .Take(count)
                .Select(entry => entry.Influence),
        ];
    }

    /// <summary>The reading with the largest residual in a slot, or null if no reading has one above 0.</summary>
    public static Influence? LargestShare(SlotState state)
    {
        var panel = state.Wave!.Panel;
        var row = panel.Design.Read(state.Wave.Curves, state.Slot);
        int best = -1;
        double largest = 0;
        for (int k = 0; !row.IsEmpty && k < panel.Count; k++)
        {
            double residual = Math.Abs(state.Residuals[state.Wave.PlaceOf(k)]);
            if (residual > largest && double.IsFinite(row[panel.Meters[k]]))
            {
                best = k;
                largest = residual;
            }
        }

        return best < 0 ? null : Describe(best, state, row[panel.Meters[best]]);
    }

    private static Influence[] LargestInWave(ReadOnlySpan<SlotState> window, int count)
    {
        var panel = window[0].Wave!.Panel;
        var curves = window[0].Wave!.Curves;

        // For each meter: its largest expanded reading, or −1 while it has none, and that reading's value and slot.
        var peaks = new double[panel.Count];
        var values = new double[panel.Count];
        var slots = new int[panel.Count];
        Vectors.Add(peaks, -1);
        for (int t = 0; t < window.Length; t++)
        {
            var row = window[t].Fit.HasEstimate ? panel.Design.Read(curves, window[t].Slot) : [];
            for (int k = 0; !row.IsEmpty && k < peaks.Length; k++)
            {
                double value = row[panel.Meters[k]];
                double expanded = Math.Abs(value) * panel.Weights[k];
                if (expanded > peaks[k] && double.IsFinite(expanded))
                {
                    peaks[k] = expanded;
                    values[k] = value;
                    slots[k] = t;
                }
            }
        }

        var order = new List<int>();
        for (int k = 0; k < peaks.Length; k++)
        {
            if (peaks[k] >= 0)
            {
                order.Add(k);
            }
        }

        order.Sort((a, b) =>
            peaks[a] != peaks[b] ? peaks[b].CompareTo(peaks[a]) : panel.Meters[a] - panel.Meters[b]);
        var largest = new Influence[Math.Min(count, order.Count)];
        for (int i = 0; i < largest.Length; i++)
        {
            largest[i] = Describe(order[i], window[slots[order[i]]], values[order[i]]);
        }

        return largest;
    }

    private static Influence Describe(int k, SlotState state, double value)
    {
        var panel = state.Wave!.Panel;
        double residual = state.Residuals[state.Wave.PlaceOf(k)];
        double share = state.Fit.Variance > 0 ? residual * residual / state.Fit.Variance : 0;
        double expanded = Math.Abs(value) * panel.Weights[k];
        return new Influence(panel.Meters[k], state.Slot, value, expanded, share, share > SlotFit.DominantShare);
    }
}
