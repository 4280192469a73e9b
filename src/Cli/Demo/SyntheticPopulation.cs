using MathNet.Numerics.Distributions;
using MathNet.Numerics.Random;
using StreamSurvey.Contracts;
using StreamSurvey.Surveys;

namespace StreamSurvey.Cli;

/// <summary>
/// Half-hourly meters, as many as in Cardot, Goga and Lardin's population: homes, homes with night storage heaters and
/// shops, of log-normal size, with habits, daily and weekly cycles, mild weather, skewed noise and spikes. The seed and
/// the slot fix every value.
/// </summary>
internal sealed class SyntheticPopulation : IDemoPopulation
{
    private const int Meters = 15_055;
    private const int Day = 48;
    private const int Week = 7 * Day;
    private const int Seed = 2013;

    /// <summary>The staged events come round every so many live slots, for those who open the page late.</summary>
    private const int ScriptSlots = 240;
    private const double DropFactor = 0.7;
    private const int CutTenths = 3;
    private static readonly (int From, int To) Drop = (12, 24);
    private static readonly (int From, int To) Cut = (36, 52);

    /// <summary>Each meter uses more at its own two times of day. This is what a census can learn from.</summary>
    private static readonly double[] Habit =
        [.. Enumerable.Range(0, Day / 2).Select(step => 1 + (0.7 * Math.Cos(4 * Math.PI * step / Day)))];

    private readonly (Kind Kind, double Size, int Shift, int Phase)[] _meters = new (Kind, double, int, int)[Meters];

    public SyntheticPopulation()
    {
        var random = new Xoshiro256StarStar(Seed, threadSafe: false);
        foreach (ref var meter in _meters.AsSpan())
        {
            var kind = random.NextDouble() switch { < 0.78 => Kind.Home, < 0.92 => Kind.Storage, _ => Kind.Shop };
            var median = kind switch { Kind.Home => 0.17, Kind.Storage => 0.26, _ => 0.5 };
            meter = (kind, median * LogNormal.Sample(random, 0, 0.7), random.Next(-2, 3), random.Next(Habit.Length));
        }

        // As in the paper, a meter's size is its mean over the week before.
        var sizes = new double[Meters];
        for (var slot = FirstSlot - Week; slot < FirstSlot; slot++)
        {
            foreach (var (meter, value) in At(slot).Index())
            {
                sizes[meter] += value;
            }
        }

        var tariffs = Array.ConvertAll(_meters, meter => meter.Kind == Kind.Storage ? "Night" : "Standard");
        Frame = new(
            [.. Enumerable.Range(1, Meters).Select(number => $"M{number:D5}")],
            Array.ConvertAll(sizes, total => Math.Round(total / Week, 5)),
            new Dictionary<string, string[]> { ["tariff"] = tariffs });
    }

    private enum Kind
    {
        Home,
        Storage,
        Shop,
    }

    public static SlotGrid Grid => new(1800);

    public Frame Frame { get; }

    /// <summary>A Monday, far enough back for days of accelerated time.</summary>
    public Slot FirstSlot { get; } = Grid.SlotOf(new DateTime(2012, 12, 31, 0, 0, 0, DateTimeKind.Utc));

    /// <summary>Three weeks, for the anomaly rule to learn from. Then Monday's morning peak is near.</summary>
    public Slot LiveSlot => FirstSlot + (3 * Week) + 16;

    public Slot EndSlot => Slot.MaxValue;

    public double[] At(Slot slot)
    {
        var random = new Xoshiro256StarStar(Seed + (int)slot.Number, threadSafe: false);
        var sinceStart = slot - FirstSlot + Week;
        var weekend = sinceStart % Week >= 5 * Day;
        var weather = 1 + (0.02 * Math.Sin(sinceStart / 70.0)) + (0.015 * Math.Sin(sinceStart / 23.0));
        var level = weather * (During(Drop, slot) ? DropFactor : 1);
        var shapes = new double[3, 5];
        foreach (var kind in Enum.GetValues<Kind>())
        {
            for (var shift = -2; shift <= 2; shift++)
            {
                shapes[(int)kind, shift + 2] = level * Shape(kind, (sinceStart + shift) % Day / 2.0, weekend);
            }
        }

        var values = Array.ConvertAll(_meters, meter =>
        {
            var usual = meter.Size * shapes[(int)meter.Kind, meter.Shift + 2]
                * Habit[(sinceStart + meter.Phase) % Habit.Length];

            // Two exponentials make a gamma of mean 1; an oven or a shower now and then adds a spike.
            var noise = 0.35 - (0.325 * Math.Log((1 - random.NextDouble()) * (1 - random.NextDouble())));
            var spike = random.NextDouble() < 0.015 ? level * (0.3 + random.NextDouble()) : 0;
            return Math.Round((usual * noise) + spike, 3);
        });
        for (var meter = 0; During(Cut, slot) && meter < Meters; meter++)
        {
            values[meter] = IsCut(meter, slot) ? 0 : values[meter];
        }

        return values;
    }

    public int? Delay(int meter, Slot slot)
    {
        if (IsCut(meter, slot))
        {
            return null;
        }

        // One meter in four uploads each day's readings in the next night, at its own time from 02:00 to 06:00.
        if (meter / 10 % 4 == 3)
        {
            return Day - (int)(slot.Number % Day) + 3 + (meter / 40 % 8);
        }

        // Of every 40 readings, one is two slots late and four are one slot late.
        var turn = ((meter / 10) + (slot.Number * 7)) % 40;
        return turn switch { 0 => 2, < 5 => 1, _ => 0 };
    }

    public string? Staged(Slot slot)
    {
        if (Begins(Drop, slot))
        {
            return $"the load drops by {1 - DropFactor:0%} for {(Drop.To - Drop.From) / 2} hours";
        }

        return Begins(Cut, slot)
            ? $"a power cut silences {CutTenths * 10}% of the meters for {(Cut.To - Cut.From) / 2} hours"
            : null;
    }

    private static double Shape(Kind kind, double hour, bool weekend)
    {
        var home = 0.5 + (0.55 * Bump(hour, weekend ? 10 : 7.5, 1.4)) + ((weekend ? 0.65 : 0.35) * Bump(hour, 13, 3))
            + (1.15 * Bump(hour, 19, 2.3));
        return kind switch
        {
            Kind.Home => home,
            Kind.Storage => (0.6 * home) + (1.7 * Bump(hour, 2, 1.8)),
            _ => 0.45 + ((weekend ? 0.5 : 1.6) * Bump(hour, 13, 3.6)),
        };
    }

    /// <summary>A bell of height 1 around an hour, wrapped at midnight.</summary>
    private static double Bump(double hour, double peak, double width) =>
        Math.Exp(-0.5 * Math.Pow(Math.IEEERemainder(hour - peak, 24) / width, 2));

    private bool IsCut(int meter, Slot slot) => meter % 10 < CutTenths && During(Cut, slot);

    private bool Begins((int From, int To) span, Slot slot) => During(span, slot) && !During(span, slot - 1);

    private bool During((int From, int To) span, Slot slot) =>
        slot >= LiveSlot && (slot - LiveSlot) % ScriptSlots is var step && step >= span.From && step < span.To;
}
