namespace StreamSurvey.Statistics;

/// <summary>What a baseline keeps of a slot. Figures are on the <see cref="LoadScale"/>, and NaN if unknown.</summary>
internal readonly record struct LearnedSlot()
{
    /// <summary>The load that later days learn from. An anomaly or a quiet date leaves what was expected.</summary>
    public double Load { get; init; } = double.NaN;

    /// <summary>That load less the daily pattern, which later weeks learn from.</summary>
    public double WeekdayEffect { get; init; } = double.NaN;

    /// <summary>The actual load, less its weekday's effect and the last day's level.</summary>
    public double Shape { get; init; } = double.NaN;

    /// <summary>The actual load less the daily and weekly pattern.</summary>
    public double Deviation { get; init; } = double.NaN;

    /// <summary>The deviation that later hours follow. An anomaly leaves the level from before it.</summary>
    public double Level { get; init; } = double.NaN;

    /// <summary>For how many days that level has been only a forecast, in planned work. It is 0 outside that.</summary>
    public double HeldDays { get; init; }

    /// <summary>As in <see cref="SlotForecast.ClockGap"/>.</summary>
    public double ClockGap { get; init; }

    /// <summary>The size of the error of the forecast from the last half-hours.</summary>
    public double SuddenError { get; init; } = double.NaN;

    /// <summary>The size of the error of the forecast from some hours before.</summary>
    public double SlowError { get; init; } = double.NaN;

    /// <summary>The variance of the slot's estimate.</summary>
    public double Variance { get; init; } = double.NaN;

    public int Wave { get; init; }

    /// <summary>The anomaly that is under way after this slot.</summary>
    public Anomaly? Anomaly { get; init; }

    public SlotVerdict Verdict { get; init; }
}
