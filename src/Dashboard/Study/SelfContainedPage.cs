using System.Security.Cryptography;
using System.Text;

namespace StreamSurvey.Dashboard;

/// <summary>Fills an embedded template with its styles, its data, the chart library and its scripts.</summary>
internal static class SelfContainedPage
{
    public static string Render(string template, string[] styles, string[] scripts, string json)
    {
        var (plotly, script) = (PageAssets.Plotly, string.Join('\n', scripts.Select(PageAssets.Read)));
        var parts = new Dictionary<string, string>
        {
            ["policy"] = $"default-src 'none'; script-src 'sha256-{Hash(plotly)}' 'sha256-{Hash(script)}'; style-src 'unsafe-inline'; img-src data:",
            ["style"] = string.Concat(styles.Select(PageAssets.Read)),
            ["data"] = json,
            ["plotly"] = plotly,
            ["script"] = script,
        };
        return string.Concat(PageAssets.Read(template).Split(["{{", "}}"], StringSplitOptions.None).Select((piece, i) => i % 2 == 0 ? piece : parts[piece]));
    }

    private static string Hash(string text) => Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(text)));
}
