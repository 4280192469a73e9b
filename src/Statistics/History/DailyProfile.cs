using System.Runtime.CompilerServices;

namespace StreamSurvey.Statistics;

/// <summary>What each meter of a panel usually reads at one time of day: its mean over the days before.</summary>
internal static class DailyProfile
{
    /// <summary>A whole week, so that each day of the week counts once.</summary>
    public const int Days = 7;

    /// <summary>Writes each meter's mean reading at a slot's time of day, or NaN if it has too few.</summary>
    /// <param name="panel">The meters.</param>
    /// <param name="curves">Their readings.</param>
    /// <param name="span">The slots to average over.</param>
    /// <param name="means">Receives the means.</param>
    /// <param name="magnitudes">Receives the means of the readings' absolute values. It may be empty.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Find(Panel panel, ICurves curves, ProfileSpan span, Span<double> means, Span<double> magnitudes)
    {
        using var rented = new Rented<Sums>(panel.Count);
        var sums = rented.Span;
        sums.Clear();
        var meters = panel.Meters;
        for (int day = 1; day <= span.Days; day++)
        {
            var row = panel.Design.Read(curves, span.Slot - ((long)day * span.SlotsPerDay));
            for (int k = 0; !row.IsEmpty && k < meters.Length; k++)
            {
                double value = row[meters[k]];
                if (double.IsFinite(value))
                {
                    ref var sum = ref sums[k];
                    sum.Values += value;
                    sum.Magnitudes += Math.Abs(value);
                    sum.Days++;
                }
            }
        }

        for (int k = 0; k < sums.Length; k++)
        {
            double share = sums[k].Days >= span.FewestDays ? 1.0 / sums[k].Days : double.NaN;
            means[k] = sums[k].Values * share;
            if (!magnitudes.IsEmpty)
            {
                magnitudes[k] = sums[k].Magnitudes * share;
            }
        }
    }

    /// <summary>Gives each meter that <see cref="Find"/> left with NaN its last profile, if it has one.</summary>
    public static void Recall(Panel panel, ISilence? silence, long slot, Span<double> means, Span<double> magnitudes)
    {
        if (silence is null || Vectors.CountFinite(means) == means.Length)
        {
            return;
        }

        var profiles = silence.LastProfilesAt(slot);
        for (int k = 0; profiles.Count > 0 && k < means.Length; k++)
        {
            if (double.IsNaN(means[k]) && profiles.TryGetValue(panel.Meters[k], out var last))
            {
                means[k] = last.Mean;
                if (!magnitudes.IsEmpty)
                {
                    magnitudes[k] = last.Magnitude;
                }
            }
        }
    }

    private struct Sums
    {
        public double Values;
        public double Magnitudes;
        public int Days;
    }
}

/// <summary>The slots at one time of day, on the days before a slot.</summary>
/// <param name="Slot">The slot, which is not one of them.</param>
/// <param name="SlotsPerDay">How many slots make a day.</param>
/// <param name="Days">How many days are read.</param>
/// <param name="FewestDays">How many of them a meter needs a reading on, to have a profile.</param>
internal readonly record struct ProfileSpan(long Slot, int SlotsPerDay, int Days, int FewestDays);
