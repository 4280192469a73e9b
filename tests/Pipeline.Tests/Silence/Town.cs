using StreamSurvey.Statistics;

namespace StreamSurvey.Pipeline.Tests;

/// <summary>Invented households in four regions, some of which upload daily and some of which fall silent.</summary>
internal sealed class Town
{
    public const int Day = TestHouseholds.Day;

    private readonly TestHouseholds _households;

    public Town(int days, int meters = 200, int windowDays = 2, int seed = 1)
    {
        _households = new(meters, days * Day, seed);
        Survey = _households.Survey with
        {
            Window = TimeSpan.FromDays(windowDays),
            Periods = [new() { Name = "1d", Length = TimeSpan.FromDays(1) }],
            Domains =
            [
                .. Enumerable.Range(0, 4).Select(region => new DomainDefinition(
                    $"region={region}", [.. Enumerable.Range(region * meters / 4, meters / 4)])),
            ],
        };
    }

    public Survey Survey { get; init; }

    /// <summary>So many of every 20 meters send each day's readings in the next night, from 02:00 to 06:00.</summary>
    public int DailyOf20 { get; init; }

    /// <summary>Whether a meter never sends its reading of a slot.</summary>
    public Func<int, int, bool> IsSilent { get; init; } = (_, _) => false;

    /// <summary>The factor on a meter's load in a slot.</summary>
    public Func<int, int, double> Habit { get; init; } = (_, _) => 1;

    /// <summary>All that the meters used, in time order.</summary>
    public Reading[] Loads => field ??= _households.With(
        (_, _) => true, each => Math.Round(each.Value * Habit(each.Meter, TestHouseholds.SlotOf(each)), 3));

    /// <summary>Those that are ever sent.</summary>
    public Reading[] Sent => field ??= [.. Loads.Where(each => !IsSilent(each.Meter, TestHouseholds.SlotOf(each)))];

    private ILookup<int, Reading> Arrivals => field ??= Sent.OrderBy(each => each.Meter).ToLookup(each =>
    {
        var slot = TestHouseholds.SlotOf(each);
        return IsDaily(each.Meter) ? (((slot / Day) + 1) * Day) + 4 + (each.Meter / 20 % 8) : slot;
    });

    public bool IsDaily(int meter) => meter * 7 % 20 < DailyOf20;

    /// <summary>What arrives with a slot's prompt readings.</summary>
    public IEnumerable<Reading> ArrivingWith(int slot) => Arrivals[slot];

    /// <summary>Sends what arrives with each of some slots.</summary>
    public Driver Play(int from, int to, Driver? driver = null)
    {
        driver ??= new(Survey);
        for (var slot = from; slot < to; slot++)
        {
            driver.Send(ArrivingWith(slot));
        }

        return driver;
    }

    /// <summary>What the whole sample, with every reading in, makes of a slot's mean.</summary>
    public double FullMean(int slot) =>
        Loads.Skip(slot * Survey.Sample.Count).Take(Survey.Sample.Count).Average(each => each.Value);

    /// <summary>The library's band up to a slot. It knows nothing of silence but which readings are missing.</summary>
    public BandEstimate PlainBand(int end)
    {
        var rows = Enumerable.Range(0, end).Select(_ => Enumerable.Repeat(double.NaN, Survey.Sample.Count).ToArray());
        var curves = new Rows([.. rows]);
        foreach (var reading in Sent.Where(each => TestHouseholds.SlotOf(each) < end))
        {
            curves.Values[TestHouseholds.SlotOf(reading)][reading.Meter] = reading.Value;
        }

        var wave = Survey.FirstWave;
        var estimator = new RollingEstimator(wave.ToSampleDesign(), curves, Survey.ToEstimatorOptions(wave));
        estimator.MoveTo(end);
        return estimator.Estimate();
    }

    private sealed record Rows(double[][] Values) : ICurves
    {
        public ReadOnlySpan<double> At(long slot) => slot >= 0 && slot < Values.Length ? Values[slot] : [];
    }
}
