using System.Runtime.CompilerServices;

namespace StreamSurvey.Statistics;

/// <summary>The slots that a baseline has learned, and the averages over them that it forecasts with.</summary>
/// <param name="calendar">The local clock.</param>
/// <param name="start">The first slot that it can hold.</param>
internal sealed class LearnedHistory(ILocalCalendar calendar, long start)
{
    /// <summary>The steps in a day, at half-hourly and shorter slots.</summary>
    public const int StepsPerDay = 48;

    private const int Days = 28;
    private const int Weeks = 5;

    /// <summary>Each day counts this much of the day after it, so that the pattern follows the seasons.</summary>
    private const double DayWeight = 0.8;

    /// <summary>Counts as weeks that showed no effect of the weekday, which damps the noise of a few weeks.</summary>
    private const double NeutralWeeks = 0.5;

    /// <summary>After so many days on a changed clock, the load has shown which clock it keeps.</summary>
    private const int DaysOnNewClock = 2;

    /// <summary>The usual errors are pooled over this many steps on either side of a time of day.</summary>
    private const int PooledSteps = 2;

    /// <summary>A usual error needs a week of earlier errors.</summary>
    private const int LeastErrors = 7 * ((2 * PooledSteps) + 1);

    /// <summary>A normal error's standard deviation over its mean size.</summary>
    private const double DeviationPerMeanSize = 1.25;

    private static readonly LearnedSlot _unknown = new();

    private readonly int _day = calendar.SlotsPerDay;
    private readonly LearnedSlot[] _slots = new LearnedSlot[LoadBaseline.MemoryDays * calendar.SlotsPerDay];

    /// <summary>The slots in half an hour, and at least one. The forecasts count their lags in these steps.</summary>
    public int Step { get; } = Math.Max(1, calendar.SlotsPerDay / StepsPerDay);

    public long Start { get; } = start;

    /// <summary>The slot after the last that it holds. Setting it back forgets the later ones.</summary>
    public long End { get; set; } = start;

    public ref readonly LearnedSlot this[long slot] =>
        ref slot >= Start && slot < End ? ref _slots[slot - Start] : ref _unknown;

    public void Add(in LearnedSlot slot) => _slots[End++ - Start] = slot;

    /// <summary>
    /// The weighted mean at a slot's time of day, the share of it that other waves estimated, and the slot's
    /// <see cref="SlotForecast.ClockGap"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (double Load, double OtherWaves, double ClockGap) DailyPattern(long slot, int wave)
    {
        Average local = default;
        Average universal = default;
        Average sinceChange = default;
        Average otherWaves = default;
        double weight = 1;
        for (int days = 1; days <= Days; days++)
        {
            long then = calendar.DaysBefore(slot, days);
            long thenInUtc = slot - (days * _day);
            ref readonly var earlier = ref this[then];
            local.Add(earlier.Load, weight);
            universal.Add(this[thenInUtc].Load, weight);
            sinceChange.Add(then == thenInUtc ? earlier.Shape : double.NaN);
            if (!double.IsNaN(earlier.Load))
            {
                otherWaves.Add(earlier.Wave == wave ? 0 : 1, weight);
            }

            weight *= DayWeight;
        }

        // People follow a change of the clock, but time switches and daylight do not. The days since the change choose
        // between the two patterns. They take over at midday, since the loads that stay behind are switched by night.
        long halfDayAgo = slot - (_day / 2);
        bool hasSettled = calendar.DaysBefore(halfDayAgo, DaysOnNewClock) == halfDayAgo - (DaysOnNewClock * _day);
        if (!hasSettled || sinceChange.Weight < DaysOnNewClock || universal.Weight == 0 || local.Weight == 0)
        {
            return (local.Value, otherWaves.Value, Average.Or(universal.Value - local.Value, 0));
        }

        double least = Math.Min(local.Value, universal.Value);
        double most = Math.Max(local.Value, universal.Value);
        return (Math.Clamp(sinceChange.Value, least, most), otherWaves.Value, 0);
    }

    /// <summary>How the load around a slot's time of the week has differed from the daily pattern.</summary>
    public double WeekdayEffect(long slot)
    {
        const double neighbourWeight = 0.5;
        int neighbours = _day >= StepsPerDay ? Step : 0;
        Average effect = default;
        effect.Add(0, NeutralWeeks * (1 + (2 * neighbours * neighbourWeight)));
        for (int weeks = 1; weeks <= Weeks; weeks++)
        {
            long then = calendar.DaysBefore(slot, 7 * weeks);
            for (int apart = -neighbours; apart <= neighbours; apart++)
            {
                effect.Add(this[then + apart].WeekdayEffect, apart == 0 ? 1 : neighbourWeight);
            }
        }

        return effect.Value;
    }

    /// <summary>The mean level from one number of steps before a slot to another, both included.</summary>
    public ClockLevels Level(long slot, int nearest, int farthest)
    {
        Average level = default;
        Average universal = default;
        for (long earlier = slot - (farthest * Step); earlier < slot - ((nearest - 1) * Step); earlier++)
        {
            level.Add(this[earlier].Level);
            universal.Add(this[earlier].Level - this[earlier].ClockGap);
        }

        return new(level.Value, universal.Value);
    }

    /// <summary>The mean level over the day before a slot, or 0 if none is known.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double DayLevel(long slot)
    {
        Average level = default;
        for (long earlier = slot - _day; earlier < slot; earlier += Step)
        {
            level.Add(this[earlier].Level);
        }

        return Average.Or(level.Value, 0);
    }

    /// <summary>The usual errors and variance around a slot's time of day. NaN while too few are known.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (double Sudden, double Slow, double Variance) UsualErrors(long slot)
    {
        Average sudden = default;
        Average slow = default;
        Average variance = default;
        for (int days = 1; days <= Days; days++)
        {
            long then = calendar.DaysBefore(slot, days);
            for (int steps = -PooledSteps; steps <= PooledSteps; steps++)
            {
                ref readonly var earlier = ref this[then + (steps * Step)];
                sudden.Add(earlier.SuddenError);
                slow.Add(earlier.SlowError);
                variance.Add(earlier.Variance);
            }
        }

        return (Usual(sudden), Usual(slow), variance.Value);

        static double Usual(Average size) => size.Weight < LeastErrors ? double.NaN : DeviationPerMeanSize * size.Value;
    }

    /// <summary>
    /// Ends the anomaly under way by moving the whole past to its level, for each time of day on its own.
    /// </summary>
    /// <param name="from">The anomaly's first slot.</param>
    public void Accept(long from)
    {
        var shifts = new Average[_day];
        for (long slot = from; slot < End; slot++)
        {
            for (long near = Math.Max(from, slot - Step); near <= slot + Step; near++)
            {
                shifts[(slot - Start) % _day].Add(this[near].Deviation);
            }
        }

        for (int index = 0; index < End - Start; index++)
        {
            var slot = _slots[index];
            double shift = Average.Or(shifts[index % _day].Value, 0);
            slot = slot with { Load = slot.Load + shift, Shape = double.NaN };
            _slots[index] = Start + index < from ? slot : slot with { Level = slot.Deviation - shift, Anomaly = null };
        }
    }
}

/// <summary>A deviation from the pattern in use, and from the one by UTC, which differs after a clock change.</summary>
internal readonly record struct ClockLevels(double Local, double Universal);
