using StreamSurvey.Cli;
using StreamSurvey.Contracts;
using StreamSurvey.Estimator;
using StreamSurvey.Statistics;
using StreamSurvey.Surveys;
using static StreamSurvey.Alerts.FleetTrial;

namespace StreamSurvey.Alerts;

/// <summary>Counts how often bands hold the true mean with daily uploads, power cuts and dark meters.</summary>
internal sealed class SilenceStudy
{
    private readonly int _samples;
    private readonly Frame _frame;
    private readonly Population _population;

    /// <summary>Each meter's rank, from 0 to 1, by its use by night in the first week.</summary>
    private readonly double[] _nightRanks;

    private SilenceStudy(int samples, string framePath, string[] files)
    {
        _samples = samples;
        _frame = FrameReader.Read(framePath, []);
        _population = PopulationReader.Read(_frame, files, SurveyLoader.Settings([]), TextWriter.Null);
        _nightRanks = FleetMix.NightRanks(_population.Slots[..(7 * Day)]);
    }

    /// <summary>The stream begins with the population's second week, and has run for at least three days.</summary>
    public static void Fleets(int samples, string framePath, string[] files)
    {
        var study = new SilenceStudy(samples, framePath, files);
        foreach (var (size, fleet) in from size in (int[])[500, 1500] from fleet in FleetMix.All select (size, fleet))
        {
            study.Show($"n = {size}, {fleet}", random =>
            {
                var rows = study._population.Slots[(7 * Day)..random.Next(10 * Day, 21 * Day)];
                return study.Try(size, random, rows, rows, fleet.Pick(study._nightRanks, random));
            });
        }
    }

    /// <summary>A cut of four hours. The band is one that is published from one to eight hours into it.</summary>
    public static void Cuts(int samples, string framePath, string[] files)
    {
        var study = new SilenceStudy(samples, framePath, files);
        (int Size, double Daily, double Share, bool HasPower)[] cuts =
        [
            (500, 0, 0.1, false), (500, 0, 0.5, false), (1500, 0, 0.1, false), (1500, 0, 0.3, false),
            (1500, 0, 0.5, false), (1500, 0, 0.3, true), (1500, 0.35, 0.1, false), (1500, 0.35, 0.5, false),
        ];
        foreach (var (size, daily, share, hasPower) in cuts)
        {
            study.Show($"n = {size}, {daily:0%} daily, {share:0%} lose {(hasPower ? "network" : "power")}", random =>
            {
                var start = random.Next(7 * Day, 13 * Day);
                var rows = study._population.Slots[(7 * Day)..((7 * Day) + start + random.Next(2, 17))];
                var isCut = Array.ConvertAll(study._nightRanks, _ => random.NextDouble() < share);
                var isDaily = new FleetMix(daily).Pick(study._nightRanks, random);
                var cut = start..Math.Min(rows.Length, start + 8);
                var truth = hasPower ? rows : With(rows, cut, isCut, 0);
                return study.Try(size, random, truth, With(rows, cut, isCut, double.NaN), isDaily);
            });
        }
    }

    /// <summary>The quarter that use most by night go dark at a midnight, so that it is no blackout.</summary>
    public static void Darkness(int samples, string framePath, string[] files)
    {
        var study = new SilenceStudy(samples, framePath, files);
        var all = study._population.Slots;
        var days = all.Length / Day;
        foreach (var size in study._frame.Meters.Length < 3000 ? [study._frame.Meters.Length / 2] : (int[])[500, 1500])
        {
            foreach (var darkDays in ((int[])[10, 30]).Where(dark => dark + 7 < days))
            {
                study.Show($"n = {size}, {darkDays} days dark", random =>
                {
                    var first = random.Next(days - darkDays - 6) * Day;
                    var rows = all[first..(first + ((7 + darkDays) * Day))];
                    var isDark = Array.ConvertAll(FleetMix.NightRanks(rows[..(7 * Day)]), rank => rank > 0.75);
                    var sent = With(rows, (7 * Day).., isDark, double.NaN);
                    return study.Try(size, random, rows, sent, isDaily: new bool[isDark.Length]);
                });
            }
        }
    }

    private static double[][] With(double[][] rows, Range slots, bool[] picks, double value)
    {
        double[][] changed = [.. rows];
        foreach (ref var row in changed.AsSpan(slots))
        {
            row = [.. row.Select((reading, meter) => picks[meter] ? value : reading)];
        }

        return changed;
    }

    private void Show(string scenario, Func<Random, Outcome> trial)
    {
        var outcomes = ParallelEnumerable.Range(0, _samples).Select(seed => trial(new(seed))).ToList();
        Console.WriteLine($"{scenario,-50} held {outcomes.Average(each => each.Held ? 1.0 : 0),6:0.0%}"
            + $"  a tenth's held {outcomes.Average(each => each.RegionHeld ? 1.0 : 0),6:0.0%}"
            + $"  total held {outcomes.Average(each => each.TotalHeld ? 1.0 : 0),6:0.0%}"
            + $"  half-width {outcomes.Average(each => each.HalfWidth),6:0.0%}"
            + $"  most slots behind {outcomes.Max(each => each.Behind)}");
    }

    private Outcome Try(int size, Random random, double[][] truth, double[][] sent, bool[] isDaily)
    {
        var plan = SamplingPlan.Create(_frame.Sizes, size);
        var seed = random.Next();
        var members = plan.Draw(seed);
        T[] Sampled<T>(IReadOnlyList<T> values) => Array.ConvertAll(members, meter => values[meter]);
        var survey = new Survey
        {
            PopulationSize = _frame.Meters.Length,
            Sample = new(Sampled(_frame.Meters), Sampled(plan.Probabilities), Sizes: Sampled(_frame.Sizes)),
            Domains = [new("region", [.. Enumerable.Range(0, size).Where(row => IsInRegion(members[row]))])],
            Seed = seed,
            Replicates = 1000,
        };
        var trial = new FleetTrial(survey, _population.FirstSlot, Array.ConvertAll(sent, Sampled))
        {
            IsDaily = Sampled(isDaily),
        };
        var domains = trial.FirstPublished().Domains;
        var (band, region) = (domains[0].Band, domains[1].Band);
        var means = TrueMeans(band, _ => true);
        var total = means.Sum() * survey.PopulationSize;
        return new(
            Holds(band, means),
            Holds(region, TrueMeans(region, IsInRegion)),
            band.Total?.Lower <= total && total <= band.Total.Upper,
            (band.Upper.Sum() - band.Lower.Sum()) / 2 / means.Sum(),
            trial.First + sent.Length - band.EndSlot);

        static bool IsInRegion(int meter) => meter % 10 == 0;

        // A slot with no estimate makes no claim.
        static bool Holds(BandEstimate band, double[] means) =>
            !means.Index().Any(mean => mean.Item < band.Lower[mean.Index] || mean.Item > band.Upper[mean.Index]);

        double[] TrueMeans(BandEstimate band, Func<int, bool> counts) =>
        [
            .. truth.Skip((int)(band.FirstSlot - trial.First)).Take(band.Mean.Count)
                .Select(row => row.Where((value, meter) => counts(meter) && double.IsFinite(value)).Average()),
        ];
    }

    private sealed record Outcome(bool Held, bool RegionHeld, bool TotalHeld, double HalfWidth, long Behind);
}
