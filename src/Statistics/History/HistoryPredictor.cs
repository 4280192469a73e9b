namespace StreamSurvey.Statistics;

/// <summary>
/// Predicts one slot's readings from each meter's own past: its profile, and a share of how far its last reading lay
/// from the profile. The meters that reported are predicted in the same way, which shows the error.
/// </summary>
internal sealed class HistoryPredictor(Panel panel, ICurves curves, int slotsPerDay)
{
    /// <summary>A last reading is used if it is at most this many slots old.</summary>
    public const int OldestReading = 4;

    /// <summary>A single day predicts worse than the meter's size does.</summary>
    private const int FewestDays = 2;

    /// <summary>A meter that is usually idle at this time may still use this share of its size's typical load.</summary>
    private const double IdleShare = 0.25;

    /// <summary>In the fit, a departure counts as at most this many of the meter's scales, so no spike decides it.</summary>
    private const double LargestDeparture = 3;

    private readonly double[] _profile = new double[panel.Count];

    /// <summary>The age in slots of the reading that each meter is predicted from, or 0 for none.</summary>
    private readonly int[] _ages = new int[panel.Count];

    /// <summary>Each meter's prediction, or NaN if it has no past.</summary>
    public double[] Predictions { get; } = new double[panel.Count];

    /// <summary>What the error of each prediction is taken to be proportional to. Positive where there is one.</summary>
    public double[] Scales { get; } = new double[panel.Count];

    public static int LookBackSlots(int slotsPerDay) => checked((DailyProfile.Days * slotsPerDay) + OldestReading);

    /// <summary>Whether a reading can change the predictions so many slots later.</summary>
    public static bool Reaches(long distance, int slotsPerDay) =>
        distance > 0 && distance <= LookBackSlots(slotsPerDay) && distance % slotsPerDay <= OldestReading;

    /// <summary>Predicts a slot, and unmarks the recipients that have no past. False if that leaves none.</summary>
    /// <param name="slot">The slot. Only earlier ones are read.</param>
    /// <param name="readings">The panel's own readings there, and NaN for the others.</param>
    /// <param name="isRecipient">The meters to be filled.</param>
    public bool Predict(long slot, ReadOnlySpan<double> readings, bool[] isRecipient)
    {
        DailyProfile.Find(panel, curves, SpanBefore(slot), _profile, Scales);
        for (int k = 0; k < isRecipient.Length; k++)
        {
            isRecipient[k] &= double.IsFinite(_profile[k]);
        }

        if (!isRecipient.Contains(true))
        {
            return false;
        }

        RaiseScales();
        _profile.CopyTo(Predictions, 0);
        FindAges(slot, isRecipient);
        for (int age = 1; age <= OldestReading; age++)
        {
            if (_ages.Contains(age))
            {
                AddLastReadings(slot, age, readings);
            }
        }

        return true;
    }

    private ProfileSpan SpanBefore(long slot) => new(slot, slotsPerDay, DailyProfile.Days, FewestDays);

    /// <summary>Adds a share of each meter's size to its usual magnitude, so that no scale is 0.</summary>
    private void RaiseScales()
    {
        double magnitudes = 0;
        double sizes = 0;
        for (int k = 0; k < panel.Count; k++)
        {
            if (double.IsFinite(Scales[k]))
            {
                magnitudes += panel.Weights[k] * Scales[k];
                sizes += panel.Weights[k] * panel.Predictors[k];
            }
        }

        Vectors.AddScaled(Scales, panel.Predictors, magnitudes > 0 ? IdleShare * magnitudes / sizes : 1);
    }

    /// <summary>Finds the age of each recipient's last reading, and lends it to the meters that follow it.</summary>
    private void FindAges(long slot, bool[] isRecipient)
    {
        Array.Clear(_ages);
        for (int age = OldestReading; age >= 1; age--)
        {
            var row = panel.Design.Read(curves, slot - age);
            for (int k = 0; !row.IsEmpty && k < _ages.Length; k++)
            {
                if (isRecipient[k] && double.IsFinite(row[panel.Meters[k]]))
                {
                    _ages[k] = age;
                }
            }
        }

        int nearest = Array.IndexOf(isRecipient, true);
        for (int k = 0; k < _ages.Length; k++)
        {
            nearest = isRecipient[k] ? k : nearest;
            _ages[k] = _ages[nearest];
        }
    }

    private void AddLastReadings(long slot, int age, ReadOnlySpan<double> readings)
    {
        using var rented = new Rented<double>(panel.Count);
        var departures = rented.Span;
        DailyProfile.Find(panel, curves, SpanBefore(slot - age), departures, []);
        var row = panel.Design.Read(curves, slot - age);
        for (int k = 0; k < departures.Length; k++)
        {
            departures[k] = row[panel.Meters[k]] - departures[k];
        }

        double persistence = Persistence(departures, readings);
        for (int k = 0; k < departures.Length; k++)
        {
            if (_ages[k] == age && double.IsFinite(departures[k]))
            {
                Predictions[k] += persistence * departures[k];
            }
        }
    }

    /// <summary>The share of an earlier departure from the profile that the respondents still show, from 0 to 1.</summary>
    private double Persistence(ReadOnlySpan<double> departures, ReadOnlySpan<double> readings)
    {
        double products = 0;
        double squares = 0;
        for (int k = 0; k < departures.Length; k++)
        {
            double before = departures[k] / Scales[k];
            double now = (readings[k] - _profile[k]) / Scales[k];
            if (double.IsFinite(before + now))
            {
                // Both are scaled down together, which bounds the meter's say and keeps its slope.
                double largest = Math.Max(Math.Abs(before), LargestDeparture);
                double weight = LargestDeparture * LargestDeparture / (largest * largest);
                products += weight * before * Math.Clamp(now, -largest, largest);
                squares += weight * before * before;
            }
        }

        return squares > 0 ? Math.Clamp(products / squares, 0, 1) : 0;
    }
}
