using StreamSurvey.Contracts;

namespace StreamSurvey.Surveys;

/// <summary>Works out a wave's calibrated weights as it is loaded, so that their faults are reported by key.</summary>
internal static class CalibrationChecks
{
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
            var warnings = totals.Calibrate(wave.ToSampleDesign()).Warnings;
            return [.. warnings.Select(warning => new Warning(warning.Code, $"{entry.Name}: {warning.Message}"))];
        }
        catch (ArgumentException refusal)
        {
            entry.Refuse(char.ToLowerInvariant(refusal.Message[0]) + refusal.Message[1..]);
            return [];
        }
    }
}
