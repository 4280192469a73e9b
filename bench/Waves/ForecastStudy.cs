using StreamSurvey.Surveys;

namespace StreamSurvey.Waves;

/// <summary>Sets the forecast that <c>redraw</c> prints beside Hájek's variance of the true readings.</summary>
internal static class ForecastStudy
{
    public static void Run(London london)
    {
        Console.WriteLine("| Last n | New n | Forecast ratio of standard errors | Ratio in the third week |");
        Console.WriteLine("|---|---|---|---|");
        foreach (var (last, next) in new[] { (500, 500), (1500, 1500), (500, 1500), (500, 250) })
        {
            CompareForecast(london, london.Frames(2, last, seed: 0)[0], london.Frames(2, next, seed: 0)[1]);
        }

        Console.WriteLine();
    }

    private static void CompareForecast(London london, WaveFrame last, WaveFrame next)
    {
        double Now(int k) => next.Plan.Probabilities[k];
        double Before(int k) => next.ProbabilityIn(last, k);
        var forecast = AnticipatedError.Of(next.Sizes, Now, null) / AnticipatedError.Of(next.Sizes, Before, null);
        var actual = TrueError(london, next, Now) / TrueError(london, next, Before);
        Console.WriteLine($"| {last.Plan.SampleSize:N0} | {next.Plan.SampleSize:N0} | {forecast:F3} | {actual:F3} |");
    }

    private static double TrueError(London london, WaveFrame frame, Func<int, double> probabilityOf)
    {
        var covered = frame.Households.Select((household, k) => (Household: household, Pi: probabilityOf(k)))
            .Where(meter => meter.Pi > 0)
            .ToArray();
        var dPi = covered.Sum(meter => meter.Pi * (1 - meter.Pi));
        return london.LastWeek.Average(slot =>
        {
            var centre = covered.Sum(meter => (1 - meter.Pi) * slot[meter.Household]) / dPi;
            var variance = covered.Sum(
                meter => meter.Pi * (1 - meter.Pi) * Math.Pow((slot[meter.Household] / meter.Pi) - centre, 2));
            return Math.Sqrt(variance) / covered.Sum(meter => slot[meter.Household]);
        });
    }
}
