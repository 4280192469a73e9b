using StreamSurvey.Contracts;
using StreamSurvey.Estimator;
using StreamSurvey.Statistics;

namespace StreamSurvey.Waves;

/// <summary>
/// Puts faults into two weeks of samples of 500, and sets each total beside that of the same sample's sound readings.
/// Each faulty meter turns at a time of its own.
/// </summary>
internal static class FaultStudy
{
    private const int Samples = 40;
    private const int HalfHour = 1800;
    private const long FirstSlot = 754_560;

    /// <summary>Gives a faulty meter's value in a slot, from its true readings. NaN is no reading.</summary>
    private delegate double Fault(double[] readings, int slot, int turnsAt);

    public static void Run(London london)
    {
        Fault wattHours = (readings, slot, _) => Math.Round(1000 * readings[slot]);
        (string Name, double Share, Fault Fault)[] faults =
        [
            ("One reading of 65535", 0.002, (readings, slot, turnsAt) => slot == turnsAt ? 65_535 : readings[slot]),
            ("2% turn to registers", 0.02, (readings, slot, _) => Math.Round(13_000 + readings[..slot].Sum(), 3)),
            ("2% turn to registers that start at 0", 0.02, (readings, slot, from) => readings[from..slot].Sum()),
            ("2% turn to Wh", 0.02, wattHours),
            ("10% turn to Wh", 0.1, wattHours),
            ("20% turn to Wh", 0.2, wattHours),
            ("10% turn to MWh", 0.1, (readings, slot, _) => readings[slot] / 1000),
            ("15% turn hourly", 0.15, (readings, slot, _) => slot % 2 == 0
                ? readings[slot] + readings[slot + 1]
                : double.NaN),
        ];
        var frame = london.Frames(waves: 1, n: 500, seed: 0)[0];
        Console.WriteLine("| Fault | With sizes: median error | Worst | With no sizes: median error | Worst |");
        Console.WriteLine("|---|---|---|---|---|");
        foreach (var (name, share, fault) in faults)
        {
            Console.WriteLine($"| {name} | {Errors(hasSizes: true)} | {Errors(hasSizes: false)} |");

            string Errors(bool hasSizes)
            {
                double[] errors = [.. Enumerable.Range(0, Samples).Select(seed => ErrorOf(seed, hasSizes)).Order()];
                return $"{errors[Samples / 2] * 100:0.00}% | {errors[^1] * 100:0.00}%";
            }

            double ErrorOf(int seed, bool hasSizes)
            {
                var drawn = frame.Plan.Draw(seed);
                var survey = SurveyOf(london, frame, drawn, hasSizes);
                var curves = Array.ConvertAll(
                    drawn, k => Array.ConvertAll(london.LastTwoWeeks, slot => slot[frame.Households[k]]));
                return Math.Abs((Total(survey, Spoiled(curves, share, fault, new(seed))) / Total(survey, curves)) - 1);
            }
        }
    }

    private static Survey SurveyOf(London london, WaveFrame frame, int[] drawn, bool hasSizes) => new()
    {
        Window = TimeSpan.FromDays(14),
        Band = BandKind.Gaussian,
        Replicates = 200,
        PopulationSize = frame.Households.Length,
        Sample = new(
            Array.ConvertAll(drawn, k => london.Ids[frame.Households[k]]),
            Array.ConvertAll(drawn, k => frame.Plan.Probabilities[k]),
            Sizes: hasSizes ? Array.ConvertAll(drawn, k => frame.Sizes[k]) : null),
    };

    private static double[][] Spoiled(double[][] curves, double share, Fault fault, Random random)
    {
        double[][] spoiled = [.. curves];
        foreach (var meter in Enumerable.Range(0, curves.Length).OrderBy(_ => random.Next())
            .Take((int)(share * curves.Length)))
        {
            // The last day is left alone, since some verdicts take as long.
            var from = random.Next(1, curves[meter].Length - 50);
            spoiled[meter] =
                [.. curves[meter].Select((value, slot) => slot < from ? value : fault(curves[meter], slot, from))];
        }

        return spoiled;
    }

    private static double Total(Survey survey, double[][] curves)
    {
        Reading[] readings =
        [
            .. from slot in Enumerable.Range(0, curves[0].Length)
               from meter in Enumerable.Range(0, curves.Length)
               where !double.IsNaN(curves[meter][slot])
               select new Reading(meter, new((FirstSlot + slot) * HalfHour), HalfHour, curves[meter][slot]),
        ];
        return FileWindow.Roll(survey, [readings], end: null).Estimate().Domains[0].Band.Total!.Estimate;
    }
}
