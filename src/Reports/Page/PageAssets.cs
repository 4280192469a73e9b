using System.Reflection;
using System.Security.Cryptography;
using System.Text;

namespace StreamSurvey.Reports;

/// <summary>The files that the build embeds, and their assembly into a page that loads nothing.</summary>
internal static class PageAssets
{
    /// <summary>
    /// The basic bundle of plotly.js (scatter, bar and pie), with its licence header. Safe inside a script element.
    /// </summary>
    public static string Plotly => Read("plotly.js");

    /// <summary>
    /// Fills a template's placeholders: policy, style, data, plotly and script, each in double braces.
    /// </summary>
    /// <param name="template">The HTML.</param>
    /// <param name="styles">The names of embedded style sheets.</param>
    /// <param name="scripts">The names of embedded scripts, in order of dependence. They are joined into one.</param>
    /// <param name="json">The page's data, with its angle brackets escaped.</param>
    /// <param name="owner">An assembly that embeds files of its own, beside the shared ones.</param>
    public static string Assemble(
        string template, string[] styles, string[] scripts, string json, Assembly? owner = null)
    {
        var plotly = Plotly;
        var script = string.Join('\n', scripts.Select(name => Read(name, owner)));
        var parts = new Dictionary<string, string>
        {
            // Only these two scripts may run, and nothing may load from elsewhere. Plotly needs inline styles.
            ["policy"] = $"default-src 'none'; script-src 'sha256-{Hash(plotly)}' 'sha256-{Hash(script)}'; "
                + "style-src 'unsafe-inline'; img-src data:; connect-src 'self'; base-uri 'none'; form-action 'none'",
            ["style"] = string.Concat(styles.Select(name => Read(name, owner))),
            ["data"] = json,
            ["plotly"] = plotly,
            ["script"] = script,
        };

        // One pass, so that a part's own text is never taken for a placeholder.
        var pieces = template.Split(["{{", "}}"], StringSplitOptions.None);
        return string.Concat(pieces.Select((piece, index) => index % 2 == 0 ? piece : parts[piece]));
    }

    public static string Hash(string text) => Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(text)));

    public static string Read(string name, Assembly? owner = null)
    {
        var embedded = owner?.GetManifestResourceStream(name)
            ?? typeof(PageAssets).Assembly.GetManifestResourceStream(name)
            ?? throw new InvalidOperationException($"{name} is not embedded.");
        using var reader = new StreamReader(embedded);

        // A browser normalises line ends before it checks a script's hash.
        return reader.ReadToEnd().Replace("\r\n", "\n", StringComparison.Ordinal);
    }
}
