using System.Security.Cryptography;
using System.Text;

namespace StreamSurvey.Dashboard;

/// <summary>Assembles the one file that is both the live dashboard and, with its data inside, the HTML report.</summary>
internal static class DashboardPage
{
    /// <summary>In order of dependence. They are joined into one module.</summary>
    private static readonly string[] Scripts = ["format.js", "axis.js", "chart.js", "cursor.js", "panels.js", "feed.js", "main.js"];

    private static readonly Lazy<(byte[], string)> LivePage = new(() =>
    {
        var html = Render(null);
        return (Encoding.UTF8.GetBytes(html), Hash(html));
    });

    /// <summary>The page that reads its data from the event stream, in UTF-8, and a tag that changes when it does.</summary>
    public static (byte[] Html, string Tag) Live => LivePage.Value;

    public static string Render(PageData? data)
    {
        var plotly = PageAssets.Plotly;
        var script = string.Join('\n', Scripts.Select(PageAssets.Read));
        var parts = new Dictionary<string, string>
        {
            // Only these two scripts may run, and nothing may load from elsewhere. Plotly needs inline styles.
            ["policy"] = $"default-src 'none'; script-src 'sha256-{Hash(plotly)}' 'sha256-{Hash(script)}'; style-src 'unsafe-inline'; " +
                "img-src data:; connect-src 'self'; base-uri 'none'; form-action 'none'",
            ["style"] = PageAssets.Read("theme.css") + PageAssets.Read("page.css"),
            ["data"] = data?.ToJson() ?? "null",
            ["plotly"] = plotly,
            ["script"] = script,
        };

        // One pass, so that a part's own text is never taken for a placeholder.
        var pieces = PageAssets.Read("page.html").Split(["{{", "}}"], StringSplitOptions.None);
        return string.Concat(pieces.Select((piece, index) => index % 2 == 0 ? piece : parts[piece]));
    }

    private static string Hash(string text) => Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(text)));
}
