namespace StreamSurvey.Compatibility.Tests;

/// <summary>Decides whether a number is still the one that a frozen release gave.</summary>
internal static class Figures
{
    private const double DoubleTolerance = 1e-9;

    /// <summary>
    /// Replicates are summed in single precision. The vector width changes no bit of them, but a processor without
    /// fused multiply-add rounds them differently. That moves the study's half-widths by 3e-8.
    /// </summary>
    private const double SingleTolerance = 1e-5;

    /// <summary>Rounding can leave this much where the exact result is zero.</summary>
    private const double Negligible = 1e-16;

    /// <summary>The fields, columns and metrics that are computed from replicates.</summary>
    private static readonly HashSet<string> FromReplicates =
        ["lower", "upper", "halfWidth", "relativeHalfWidth", "streamsurvey_lower_kwh", "streamsurvey_upper_kwh"];

    public static bool Agree(string name, double frozen, double current)
    {
        if (double.IsInteger(frozen) && double.IsInteger(current))
        {
            // Counts and Unix times are exact, however large.
            return frozen == current;
        }

        var tolerance = FromReplicates.Contains(name) ? SingleTolerance : DoubleTolerance;
        return Math.Abs(current - frozen) <= (tolerance * Math.Abs(frozen)) + Negligible;
    }
}
