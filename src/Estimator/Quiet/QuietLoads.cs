using StreamSurvey.Contracts;

namespace StreamSurvey.Estimator;

/// <summary>
/// Works out how much of a domain's load the planned work may explain, where only some of its meters are quiet. It sets
/// their readings beside their own lowest and highest load at that time on the last ordinary days.
/// </summary>
internal sealed class QuietLoads(Survey survey, QuietCalendar quiet)
{
    private const int MostDays = 7;
    private const int FewestDays = 3;

    private readonly LocalCalendar _calendar = new(survey);

    /// <summary>The slots in which a rule may start, and those that its <c>for</c> looks back on.</summary>
    private readonly int _judgedSlots = 2 + survey.SettlingSlots
        + survey.Grid.SlotsIn(survey.Alerts.Select(rule => rule.For).DefaultIfEmpty().Max());

    /// <param name="domain">The domain.</param>
    /// <param name="end">The slot after the window's last.</param>
    /// <param name="waves">Those in force in the window.</param>
    public DomainQuiet Of(string domain, Slot end, List<WaveInputs> waves)
    {
        var spans = quiet.SpansOf(domain);
        var isWatched = survey.Alerts.Any(rule => rule.Watches(domain));
        var shifts = new Dictionary<Slot, QuietShift>();
        for (var slot = end - Math.Min(_judgedSlots, survey.WindowSlots); isWatched && slot < end; slot++)
        {
            if (QuietCalendar.AnyHolds(spans, slot))
            {
                var wave = waves.Last(each => each.Ledger.Term.InForce.Start <= slot);
                shifts[slot] = ShiftOf(wave, domain, slot, keptFrom: end - survey.KeptSlots);
            }
        }

        return new(spans, shifts);
    }

    private static (double Load, double Weight) Sum(WaveLedger ledger, Slot slot, int[] members)
    {
        var values = ledger.Judge.At(slot.Number);
        var (load, weight) = (0.0, 0.0);
        foreach (var member in values.IsEmpty ? [] : members)
        {
            if (!double.IsNaN(values[member]))
            {
                load += values[member] / ledger.Term.Wave.Sample.Probabilities[member];
                weight += 1 / ledger.Term.Wave.Sample.Probabilities[member];
            }
        }

        return (load, weight);
    }

    private QuietShift ShiftOf(WaveInputs wave, string domain, Slot slot, Slot keptFrom)
    {
        var ledger = wave.Ledger;
        var members = wave.MembersOf(domain) ?? [.. Enumerable.Range(0, ledger.Members.Count)];
        var isQuiet = quiet.MembersIn(ledger.Term.Wave, new(slot, slot + 1))!;
        var values = ledger.Judge.At(slot.Number).ToArray();
        if (values.Length == 0 || members.Count(member => !isQuiet[member]) < survey.MinMeters)
        {
            return QuietShift.Unknown;
        }

        // A silent meter is filled with its usual load, so only those that report can move the mean.
        var reporting = Array.FindAll(members, member => isQuiet[member] && !double.IsNaN(values[member]));
        if (reporting.Length == 0)
        {
            return default;
        }

        var now = Sum(ledger, slot, reporting);
        var weight = Sum(ledger, slot, members).Weight;
        var shifts = Enumerable.Range(1, survey.KeptSlots / survey.SlotsPerDay)
            .Select(days => new Slot(_calendar.DaysBefore(slot.Number, days)))
            .Where(then => then >= keptFrom && !QuietCalendar.AnyHolds(quiet.SpansOf(domain), then))
            .Select(then => Sum(ledger, then, reporting))
            .Where(usual => usual.Weight >= now.Weight / 2)
            .Select(usual => ((usual.Load * now.Weight / usual.Weight) - now.Load) / weight)
            .Take(MostDays)
            .ToList();
        return shifts.Count < FewestDays
            ? QuietShift.Unknown
            : new(Math.Min(0, shifts.Min()), Math.Max(0, shifts.Max()));
    }
}
