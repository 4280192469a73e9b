namespace StreamSurvey.Dashboard;

/// <summary>The files that the build embeds. Each read decodes the file afresh.</summary>
internal static class PageAssets
{
    /// <summary>The basic bundle of plotly.js (scatter, bar and pie), with its licence header. Safe inside a script element.</summary>
    public static string Plotly => Read("plotly.js");

    public static string Read(string name)
    {
        using var reader = new StreamReader(
            typeof(PageAssets).Assembly.GetManifestResourceStream(name) ?? throw new InvalidOperationException($"{name} is not embedded."));

        // A browser normalises line ends before it checks a script's hash.
        return reader.ReadToEnd().Replace("\r\n", "\n", StringComparison.Ordinal);
    }
}
