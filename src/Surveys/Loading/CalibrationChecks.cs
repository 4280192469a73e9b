using StreamSurvey.Contracts;
using StreamSurvey.Statistics;
using static System.FormattableString;

namespace StreamSurvey.Surveys;

/// <summary>Works out a wave's calibrated weights as it is loaded, so that their faults are reported by key.</summary>
internal static class CalibrationChecks
{
    /// <summary>A total is doubted if it is this many standard errors, and this share, from the sample's own.</summary>
    private const double FarErrors = 5;
    private const double FarShare = 0.05;

    /// <summary>Records the faults, and returns the doubts.</summary>
    /// <param name="owner">The object that holds the wave's keys.</param>
    /// <param name="wave">The wave.</param>
    /// <param name="earlier">The objects of the waves before it, in order.</param>
    public static List<Warning> Check(Entry owner, Wave wave, IReadOnlyList<Entry> earlier)
    {
        var entry = CalibrationKeys.EntryOf(owner);
        var before = earlier.Select(CalibrationKeys.EntryOf).LastOrDefault(stated => stated.IsGiven);
        if (!entry.IsGiven && before?.Children().Count > 0)
        {
            return
            [
                new(
                    "uncalibratedWave",
                    $"{before.Name}: an earlier wave has totals, but they are of its own population, so this wave's "
                    + """weights are plain. Restate the key here, or write "calibrate": {} for none."""),
            ];
        }

        // After any other fault, the sample may not make a design.
        if (wave.Totals is not { } totals || owner.Scope.Problems.Count > 0)
        {
            return [];
        }

        try
        {
            var warnings = totals.Calibrate(wave.ToSampleDesign()).Warnings
                .Select(warning => new Warning(warning.Code, warning.Message))
                .Concat(totals.Variables.Select(variable => Doubt(variable, wave.Sample)).OfType<Warning>().Take(1));
            return [.. warnings.Select(warning => warning with { Message = $"{entry.Name}: {warning.Message}" })];
        }
        catch (ArgumentException refusal)
        {
            entry.Refuse(char.ToLowerInvariant(refusal.Message[0]) + refusal.Message[1..]);
            return [];
        }
    }

    /// <summary>
    /// A wrong total passes straight into the mean, even where no weight is extreme. The variance is that of sampling
    /// with replacement, which errs on the large side.
    /// </summary>
    private static Warning? Doubt(CalibrationVariable variable, Sample sample)
    {
        double[] expanded = [.. variable.Values.Zip(sample.Probabilities, (value, pi) => value / pi)];
        var estimate = expanded.Sum();
        var error = Math.Sqrt(expanded.Sum(value => Math.Pow(value - (estimate / expanded.Length), 2)));
        var isFar = Math.Abs(variable.Total - estimate) > Math.Max(FarErrors * error, FarShare * Math.Abs(estimate));
        return !isFar ? null : new(
            "unlikelyTotal",
            Invariant(
                $"The total of '{variable.Name}' is {variable.Total:G6}, but the sample puts it near {estimate:G4}. ")
            + "Check that it has the column's unit and date, and covers the same population.");
    }
}
