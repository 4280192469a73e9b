using System.Runtime.CompilerServices;

namespace StreamSurvey.Statistics;

/// <summary>
/// Predicts one slot's readings from each meter's own past: its profile, and a share of how far its last reading lay
/// from the profile. The meters that reported are predicted in the same way, which shows the error.
/// </summary>
internal sealed class HistoryPredictor(Panel panel, ICurves curves, EstimatorOptions options)
{
    /// <summary>A last reading is used if it is at most this many slots old.</summary>
    public const int OldestReading = 4;

    private readonly RecentSlots<SlotProfile> _profiles = new(
        options.MaxGapSlots + OldestReading + 1L,
        () => new SlotProfile(panel),
        (slot, profile) => profile.Read(curves, slot, options));

    /// <summary>By a reading's age in slots: each meter's departure then, and the share of it that lasts.</summary>
    private readonly (double[] Departures, double Persistence)[] _earlier = new (double[], double)[OldestReading + 1];

    /// <summary>Each meter's prediction, or NaN if it has no past.</summary>
    public double[] Predictions { get; } = new double[panel.Count];

    /// <summary>The profiles behind the predictions.</summary>
    public double[] Profiles { get; private set; } = [];

    /// <summary>What the error of each prediction is taken to be proportional to.</summary>
    public double[] Scales { get; private set; } = [];

    public static int LookBackSlots(EstimatorOptions options) =>
        checked((options.HistoryDays * options.SlotsPerDay) + OldestReading);

    /// <summary>Notes that a slot's readings have changed.</summary>
    public void Invalidate(long slot) => _profiles.Invalidate(slot, leastDistance: 0);

    /// <summary>Predicts a slot, and unmarks the recipients that have no past. False if that leaves none.</summary>
    /// <param name="slot">The slot. No later one is read.</param>
    /// <param name="isRecipient">The meters to be filled.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Predict(long slot, bool[] isRecipient)
    {
        var profile = _profiles.At(slot);
        double[] means = profile.Means;
        for (int k = 0; k < isRecipient.Length; k++)
        {
            isRecipient[k] &= double.IsFinite(means[k]);
        }

        int first = Array.IndexOf(isRecipient, true);
        if (first < 0)
        {
            return false;
        }

        Profiles = means;
        Scales = profile.Scales;
        for (int age = 1; age <= OldestReading; age++)
        {
            var earlier = _profiles.At(slot - age);
            _earlier[age] = (earlier.Departures, profile.PersistenceSince(earlier));
        }

        // Each recipient lends the age of its last reading to the meters that follow it, so the donors have that mix.
        int lent = AgeOf(first);
        for (int k = 0; k < means.Length; k++)
        {
            lent = isRecipient[k] ? AgeOf(k) : lent;
            double lasting = lent > 0 ? _earlier[lent].Persistence * _earlier[lent].Departures[k] : 0;
            Predictions[k] = double.IsFinite(lasting) ? means[k] + lasting : means[k];
        }

        return true;
    }

    /// <summary>The age in slots of a meter's last reading, or 0 if it has none that is recent.</summary>
    private int AgeOf(int k)
    {
        for (int age = 1; age <= OldestReading; age++)
        {
            if (double.IsFinite(_earlier[age].Departures[k]))
            {
                return age;
            }
        }

        return 0;
    }
}
