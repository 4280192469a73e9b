using StreamSurvey.Reports;

namespace StreamSurvey.Cli;

/// <summary>The HTML file that a command writes: a frame that all share, around the command's own content.</summary>
internal static class ReportPage
{
    /// <param name="command">The command's name, which its own HTML file and script have too.</param>
    /// <param name="styles">The style sheets, after the theme.</param>
    /// <param name="scripts">The scripts that its own depends on, in order.</param>
    /// <param name="json">The page's data, with its angle brackets escaped.</param>
    public static string Assemble(string command, string[] styles, string[] scripts, string json)
    {
        var owner = typeof(ReportPage).Assembly;
        var template = PageAssets.Read("report.html")
            .Replace("{{command}}", command, StringComparison.Ordinal)
            .Replace("{{main}}\n", PageAssets.Read($"{command}.html", owner), StringComparison.Ordinal);
        return PageAssets.Assemble(template, ["theme.css", .. styles], [.. scripts, $"{command}.js"], json, owner);
    }
}
