namespace StreamSurvey.Statistics;

/// <summary>
/// The rule that a stratum may not leave exactly one meter or cluster to chance, since a variance needs two.
/// <see cref="SampleDesign"/> refuses such a sample. The survey's loader takes the test and the cause from here.
/// </summary>
internal static class LonelyStratum
{
    /// <summary>Whether a stratum, or a sample with no strata, has no variance estimate.</summary>
    /// <param name="nonCertaintyCount">How many of the stratum's meters or clusters have π below 1.</param>
    public static bool IsLonely(int nonCertaintyCount) => nonCertaintyCount == 1;

    /// <summary>The cause, as a clause with no capital and no full stop.</summary>
    /// <param name="quotedName">The stratum's name, quoted and safe to print, or null if there are no strata.</param>
    /// <param name="unit">What was drawn.</param>
    public static string Cause(string? quotedName, string unit = "meter")
    {
        string subject = quotedName is null ? "the sample" : $"stratum {quotedName}";
        return $"{subject} has only one {unit} with pi below 1, so its variance cannot be estimated";
    }

    /// <summary>The library's own refusal.</summary>
    /// <param name="name">The stratum's name, or the empty string if there are no strata.</param>
    /// <param name="remedy">A whole sentence.</param>
    /// <param name="unit">What was drawn.</param>
    public static ArgumentException Refusal(string name, string remedy, string unit = "meter")
    {
        string cause = Cause(name.Length == 0 ? null : $"'{name}'", unit);
        return new ArgumentException($"{char.ToUpperInvariant(cause[0])}{cause[1..]}. {remedy}");
    }
}
