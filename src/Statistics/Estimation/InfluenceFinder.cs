namespace StreamSurvey.Statistics;

/// <summary>Finds the readings that weigh most. Only a meter's own readings count, never filled ones.</summary>
internal static class InfluenceFinder
{
    /// <summary>The meters with the largest |Y| / π in the slots that have an estimate, largest first.</summary>
    public static Influence[] Largest(ReadOnlySpan<SlotState> window, int count)
    {
        if (window.IsEmpty)
        {
            return [];
        }

        return window[0].Wave == window[^1].Wave ? LargestInWave(window, count) : LargestAcrossWaves(window, count);
    }

    /// <summary>
    /// The reading with the largest residual in a slot, or null if no reading has one above 0. Of a cluster's readings,
    /// it is the one with the largest |Y| / π.
    /// </summary>
    public static Influence? LargestShare(SlotState state)
    {
        var panel = state.Wave!.Panel;
        var row = panel.Design.Read(state.Wave.Curves, state.Slot);
        int best = -1;
        double largest = 0;
        for (int k = 0; !row.IsEmpty && k < panel.Count; k++)
        {
            double residual = Math.Abs(state.Residuals[state.Wave.PlaceOf(k)]);
            bool leadsCluster = best >= 0 && panel.Units.UnitOf(k) == panel.Units.UnitOf(best)
                && Math.Abs(row[panel.Meters[k]]) * panel.Weights[k]
                > Math.Abs(row[panel.Meters[best]]) * panel.Weights[best];
            if ((residual > largest || leadsCluster) && double.IsFinite(row[panel.Meters[k]]))
            {
                best = k;
                largest = residual;
            }
        }

        return best < 0 ? null : Describe(best, state, row[panel.Meters[best]]);
    }

    private static Influence[] LargestAcrossWaves(ReadOnlySpan<SlotState> window, int count)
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

    private static Influence[] LargestInWave(ReadOnlySpan<SlotState> window, int count)
    {
        var panel = window[0].Wave!.Panel;

        // For each meter: its largest expanded reading, or −1 while it has none, and that reading's value and slot.
        var peaks = new Peak[panel.Count];
        for (int k = 0; k < peaks.Length; k++)
        {
            peaks[k].Expanded = -1;
        }

        // Once enough meters have a peak, a reading below the least of their peaks can change nothing.
        var leaders = new List<int>();
        double floor = 0;
        for (int t = 0; t < window.Length && count > 0; t++)
        {
            var row = window[t].Fit.HasEstimate ? panel.Design.Read(window[t].Wave!.Curves, window[t].Slot) : [];
            bool mayReach = !row.IsEmpty && MayReach(floor, row, panel);
            for (int k = 0; mayReach && k < peaks.Length; k++)
            {
                double value = row[panel.Meters[k]];
                double expanded = Math.Abs(value) * panel.Weights[k];
                if (expanded >= floor && expanded > peaks[k].Expanded && double.IsFinite(expanded))
                {
                    if (peaks[k].Expanded < 0)
                    {
                        leaders.Add(k);
                    }

                    peaks[k] = new Peak { Expanded = expanded, Value = value, Slot = t };
                    floor = leaders.Count > 2L * count ? KeepLargest(leaders, count, peaks, panel) : floor;
                }
            }
        }

        KeepLargest(leaders, count, peaks, panel);
        var largest = new Influence[leaders.Count];
        for (int i = 0; i < largest.Length; i++)
        {
            largest[i] = Describe(leaders[i], window[peaks[leaders[i]].Slot], peaks[leaders[i]].Value);
        }

        return largest;
    }

    /// <summary>False if no expanded reading reaches the floor, where one quick pass over the row can tell.</summary>
    private static bool MayReach(double floor, ReadOnlySpan<double> row, Panel panel)
    {
        const double RoundingMargin = 0.999;
        bool isSmall = panel.Count < row.Length / 4;
        return isSmall || Vectors.AnyReaches(row, panel.Design.ProbabilityOf, RoundingMargin * floor);
    }

    /// <summary>Sorts the leaders and forgets all but so many. Returns the least peak that is left, or 0.</summary>
    private static double KeepLargest(List<int> leaders, int count, Peak[] peaks, Panel panel)
    {
        leaders.Sort((a, b) => peaks[a].Expanded != peaks[b].Expanded
            ? peaks[b].Expanded.CompareTo(peaks[a].Expanded)
            : panel.Meters[a] - panel.Meters[b]);
        while (leaders.Count > count)
        {
            peaks[leaders[^1]].Expanded = -1;
            leaders.RemoveAt(leaders.Count - 1);
        }

        return leaders.Count == 0 ? 0 : peaks[leaders[^1]].Expanded;
    }

    private static Influence Describe(int k, SlotState state, double value)
    {
        var panel = state.Wave!.Panel;
        double residual = state.Residuals[state.Wave.PlaceOf(k)];
        double share = state.Fit.Variance > 0 ? residual * residual / state.Fit.Variance : 0;
        double expanded = Math.Abs(value) * panel.Weights[k];
        return new Influence(panel.Meters[k], state.Slot, value, expanded, share, share > SlotFit.DominantShare);
    }

    private struct Peak
    {
        public double Expanded;
        public double Value;

        /// <summary>A position in the window.</summary>
        public int Slot;
    }
}
