namespace StreamSurvey.Statistics;

/// <summary>
/// Learns a load curve's daily and weekly pattern and its usual error, and finds the slots that depart from it.
/// </summary>
/// <remarks>
/// What is learned from a slot depends on the verdicts before it, and so on the whole past. To bound that, each week is
/// judged by a <see cref="BaselineRun"/> that starts afresh six weeks before it. A verdict therefore depends only on
/// the <see cref="MemoryDays"/> up to its slot, and the order of updates changes no bit. Not thread-safe.
/// </remarks>
/// <param name="calendar">The local clock.</param>
/// <param name="threshold">How many usual errors make an anomaly.</param>
/// <param name="quietAt">Says which slots are quiet. Null if none is.</param>
internal sealed class LoadBaseline(ILocalCalendar calendar, double threshold, Func<long, QuietKind>? quietAt = null)
{
    /// <summary>How far back the loads that a verdict depends on can lie.</summary>
    public const int MemoryDays = 7 * (WeeksOfRunUp + 1);

    /// <summary>How many days it needs before it judges.</summary>
    public const int LearningDays = 20;

    /// <summary>After how many days an anomaly is taken for the new usual load.</summary>
    public const int AcceptanceDays = 3;

    private const int WeeksOfRunUp = 6;

    private readonly int _weekSlots = 7 * calendar.SlotsPerDay;
    private readonly Dictionary<long, SlotLoad> _loads = [];

    /// <summary>By the first slot of the week that each judges.</summary>
    private readonly Dictionary<long, BaselineRun> _runs = [];
    private long _keptFrom = long.MinValue;

    /// <summary>Gives or revises a slot's load.</summary>
    public void Set(long slot, SlotLoad load)
    {
        load = load.IsKnown ? load : SlotLoad.Unknown;
        if (slot < _keptFrom || LoadAt(slot).Equals(load))
        {
            return;
        }

        _loads[slot] = load;
        foreach (var run in _runs.Values)
        {
            run.Revise(slot);
        }
    }

    /// <summary>The verdict on a slot. Work is put off until now, and covers only what has changed.</summary>
    public SlotVerdict At(long slot)
    {
        long week = WeekOf(slot);
        if (!_runs.TryGetValue(week, out var run))
        {
            run = new BaselineRun(LoadAt, quietAt ?? (_ => QuietKind.None), calendar, threshold, RunUpFrom(week), week);
            _runs[week] = run;
        }

        return run.At(slot);
    }

    /// <summary>Frees what only the verdicts before a slot need.</summary>
    public void ForgetBefore(long slot)
    {
        long week = WeekOf(slot);
        if (RunUpFrom(week) <= _keptFrom)
        {
            return;
        }

        _keptFrom = RunUpFrom(week);
        _loads.Keys.Where(old => old < _keptFrom).ToList().ForEach(old => _loads.Remove(old));
        _runs.Keys.Where(old => old < week).ToList().ForEach(old => _runs.Remove(old));
    }

    private SlotLoad LoadAt(long slot) => _loads.GetValueOrDefault(slot, SlotLoad.Unknown);

    private long WeekOf(long slot) => slot - (((slot % _weekSlots) + _weekSlots) % _weekSlots);

    private long RunUpFrom(long week) => week - ((long)WeeksOfRunUp * _weekSlots);
}
