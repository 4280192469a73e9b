namespace StreamSurvey.Statistics;

/// <summary>
/// Tests whether the meters that miss a slot are unlike the respondents of their size, by what both read at that time
/// on the days before. It tests a dozen slots a day, and remembers each verdict until a reading behind it changes.
/// </summary>
internal sealed class HabitCheck(Panel panel, ICurves curves, Closures closures, EstimatorOptions options)
{
    private const int TestsPerDay = 12;
    private const int FewestMeters = 10;

    /// <summary>In standard errors. Random loss passes it in under one window in a hundred.</summary>
    private const double ClearDifference = 4;

    private readonly int _day = options.SlotsPerDay;
    private readonly int _stride = Math.Max(1, options.SlotsPerDay / TestsPerDay);
    private readonly Dictionary<long, (int Days, bool Differs)> _verdicts = [];

    private SizeClasses Classes => field ??= new SizeClasses(panel);

    /// <summary>Forgets the verdicts that rest on a slot.</summary>
    public void Invalidate(long slot)
    {
        for (int day = 0; _verdicts.Count > 0 && day <= DailyProfile.Days; day++)
        {
            _verdicts.Remove(slot + ((long)day * _day));
        }
    }

    /// <summary>Whether a slot of this panel is one that is tested.</summary>
    public bool Tests(long slot, int respondents) => panel.Count - respondents >= FewestMeters && slot % _stride == 0;

    /// <summary>Whether a slot's missing meters clearly differ.</summary>
    /// <param name="state">A fresh slot that it <see cref="Tests"/>.</param>
    /// <param name="earliest">No slot before this one is read.</param>
    public bool Differs(SlotState state, long earliest)
    {
        // The past shrinks as the window moves on. Taking it in three sizes saves testing a slot again every day.
        int days = ((state.Slot - earliest) / _day) switch
        {
            >= DailyProfile.Days => DailyProfile.Days,
            >= 3 => 3,
            >= 1 => 1,
            _ => 0,
        };
        if (!_verdicts.TryGetValue(state.Slot, out var verdict) || verdict.Days != days)
        {
            if (_verdicts.Count > 2 * options.WindowSlots / _stride)
            {
                ForgetOutside(earliest);
            }

            verdict = (days, days > 0 && Test(state.Slot, days));
            _verdicts[state.Slot] = verdict;
        }

        return verdict.Differs;
    }

    /// <summary>The same by so many days of the past, and with nothing remembered.</summary>
    public bool Test(long slot, int days)
    {
        using var past = new Rented<double>(panel.Count);
        using var respondents = new Rented<double>(panel.Count);
        DailyProfile.Find(panel, curves, new ProfileSpan(slot, _day, days, FewestDays: 1), past.Span, []);
        DailyProfile.Recall(panel, options.Silence, slot, past.Span, []);
        foreach (int k in closures.In(slot))
        {
            past.Span[k] = double.NaN;
        }

        var row = panel.Design.Read(curves, slot);
        for (int k = 0; k < panel.Count; k++)
        {
            respondents.Span[k] = !row.IsEmpty && double.IsFinite(row[panel.Meters[k]]) ? past.Span[k] : double.NaN;
        }

        int donors = Vectors.CountFinite(respondents.Span);
        if (donors < FewestMeters || Vectors.CountFinite(past.Span) - donors < FewestMeters)
        {
            return false;
        }

        Difference difference = default;
        for (int start = 0; start < panel.Count;)
        {
            int end = Classes.EndOfMergedClass(respondents.Span, start, panel.Count, FewestMeters);
            difference = AddClass(difference, past.Span, respondents.Span, start, end);
            start = end;
        }

        // Each variance can be too small where a few large values all fall on one side, but not both at once.
        double error = Math.Sqrt(Math.Max(difference.OwnVariance, difference.PooledVariance));
        return Math.Abs(difference.Total) > (ClearDifference * error) + (1e-9 * difference.Magnitude);
    }

    private void ForgetOutside(long earliest)
    {
        long start = earliest + options.LookBackSlots;
        foreach (long slot in _verdicts.Keys)
        {
            if (slot < start || slot >= start + options.WindowSlots)
            {
                _verdicts.Remove(slot);
            }
        }
    }

    /// <summary>Adds what filling one class by size would have got wrong in the past.</summary>
    private Difference AddClass(
        Difference sum, ReadOnlySpan<double> past, ReadOnlySpan<double> respondents, int start, int end)
    {
        double total = 0;
        double size = 0;
        double missingSize = 0;
        for (int k = start; k < end; k++)
        {
            if (double.IsFinite(past[k]))
            {
                total += panel.Weights[k] * past[k];
                size += panel.Weights[k] * panel.Predictors[k];
                missingSize += double.IsNaN(respondents[k]) ? panel.Weights[k] * panel.Predictors[k] : 0;
            }
        }

        double missingPerDonor = missingSize / (size - missingSize);
        for (int k = start; k < end; k++)
        {
            if (double.IsFinite(past[k]))
            {
                double residual = panel.Weights[k] * (past[k] - (total / size * panel.Predictors[k]));
                double part = double.IsNaN(respondents[k]) ? residual : -missingPerDonor * residual;
                sum.Total += part;
                sum.OwnVariance += part * part;
                sum.PooledVariance += missingPerDonor * residual * residual;
            }
        }

        sum.Magnitude += Math.Abs(total);
        return sum;
    }

    private struct Difference
    {
        /// <summary>The missing meters' past total, less what the respondents' ratio makes of their sizes.</summary>
        public double Total;

        /// <summary>Its variance, from each group's own scatter.</summary>
        public double OwnVariance;

        /// <summary>Its variance if the missing meters were a random part of their class.</summary>
        public double PooledVariance;

        /// <summary>The size of the numbers, which tells how much of the total is rounding.</summary>
        public double Magnitude;
    }
}
