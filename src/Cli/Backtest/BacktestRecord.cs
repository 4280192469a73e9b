using StreamSurvey.BandPublisher;
using StreamSurvey.Contracts;
using StreamSurvey.Estimator;

namespace StreamSurvey.Cli;

/// <summary>
/// Stands in for the topics in a backtest. It keeps the alerts and some counts, and passes on each slot and period once
/// it is final.
/// </summary>
internal sealed class BacktestRecord(Survey survey, Action<SlotMessage> finalSlot, Action<PeriodMessage> finalPeriod)
    : IMessageSink
{
    private readonly LastRows<(string Domain, DateTime Time), SlotMessage> _slots = new(finalSlot);
    private readonly LastRows<(string Domain, string Period, DateTime Start), PeriodMessage> _periods =
        new(finalPeriod);

    public Survey Survey => survey;

    /// <summary>In the order in which they were sent.</summary>
    public List<AlertMessage> Alerts { get; } = [];

    /// <summary>Where the first band began, in UTC. Null if there was none.</summary>
    public DateTime? Start { get; private set; }

    /// <summary>Where the last band ended, in UTC.</summary>
    public DateTime End { get; private set; }

    /// <summary>
    /// For each domain whose anomaly rule was learning at some time, the time from which it last judged.
    /// </summary>
    public Dictionary<string, DateTime> LearningUntil { get; } = [];

    /// <summary>Each warning, as it was first worded, with the ends of the first and last band that had it.</summary>
    public Dictionary<(string Domain, string Code), (string Message, DateTime First, DateTime Last)> Warnings { get; } =
        [];

    /// <summary>For each reason, how many readings were not used.</summary>
    public Dictionary<string, long> Unused { get; } = [];

    public void Send(DomainView domain, Publication source)
    {
        var band = domain.Band;
        Start ??= band.Start;
        End = band.End;
        if (band.LearningUntil is { } until)
        {
            LearningUntil[band.Domain] = until;
        }

        // What every domain's band repeats is told once.
        foreach (var warning in band.Warnings)
        {
            var isShared = Warnings.TryGetValue((DomainDefinition.All, warning.Code), out var all) && all.Last == End;
            var key = (isShared ? DomainDefinition.All : band.Domain, warning.Code);
            Warnings[key] = Warnings.TryGetValue(key, out var seen)
                ? seen with { Last = End }
                : (warning.Message, End, End);
        }
    }

    public void Send(SlotMessage row, Bookmark source) => _slots.Put((row.Domain, row.Time), row);

    public void Send(PeriodMessage row, Bookmark source) =>
        _periods.Put((row.Domain, row.Period, row.Start), row);

    public void Send(AlertMessage alert) => Alerts.Add(alert);

    public void Send(DeadLetter letter) => Unused[letter.Reason] = Unused.GetValueOrDefault(letter.Reason) + 1;

    /// <summary>A backtest lets no time pass, and so takes no snapshot.</summary>
    public void Send(string survey, Snapshot snapshot) => throw new NotSupportedException();

    /// <summary>Passes on the rows of the last window.</summary>
    public void Finish()
    {
        _slots.Finish(row => row.Time);
        _periods.Finish(row => row.End);
    }

    /// <summary>Each time that a rule fired, up to its resolution or the end of the readings.</summary>
    public List<AlertSpell> Spells()
    {
        var spells = new List<AlertSpell>();
        var open = new Dictionary<(string Domain, string Rule), int>();
        foreach (var alert in Alerts)
        {
            if (alert.IsFiring)
            {
                open[(alert.Domain, alert.Rule)] = spells.Count;
                spells.Add(new(alert, End, IsResolved: false));
            }
            else if (open.Remove((alert.Domain, alert.Rule), out var index))
            {
                spells[index] = spells[index] with { Until = alert.Time, IsResolved = true };
            }
        }

        return spells;
    }
}

/// <summary>The time for which one alert was firing.</summary>
internal sealed record AlertSpell(AlertMessage Firing, DateTime Until, bool IsResolved)
{
    public DateTime Start => Firing.Since ?? Firing.Time;

    public TimeSpan Length => Until - Start;
}
