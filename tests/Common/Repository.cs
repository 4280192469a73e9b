namespace StreamSurvey.Testing;

/// <summary>Where the checkout, and the London data beside it, are.</summary>
internal static class Repository
{
    public static string Root { get; } = FindRoot();

    public static bool IsCi => Environment.GetEnvironmentVariable("CI") == "true";

    public static string File(string relativePath) => Path.Combine(Root, relativePath);

    /// <summary>
    /// A file of <c>../shared</c>, which a user's clone lacks: mark the test with <see cref="SharedFactAttribute"/>.
    /// </summary>
    public static string Shared(string relativePath) =>
        Path.GetFullPath(Path.Combine(Root, "..", "shared", relativePath));

    /// <summary>
    /// Why tests on the London data are skipped. In CI they never are, so that missing data fails them.
    /// </summary>
    public static string? SharedSkipReason =>
        IsCi || Directory.Exists(Shared("reference")) ? null : "The London data is not in ../shared.";

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!System.IO.File.Exists(Path.Combine(folder.FullName, "StreamSurvey.sln")))
        {
            folder = folder.Parent ?? throw new InvalidOperationException("Tests must run inside the checkout.");
        }

        return folder.FullName;
    }
}
