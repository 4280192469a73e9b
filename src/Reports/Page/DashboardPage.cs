using System.Text;

namespace StreamSurvey.Reports;

/// <summary>The one file that is both the live dashboard and, with its data inside, the HTML report.</summary>
internal static class DashboardPage
{
    private static readonly Lazy<(byte[], string)> LivePage = new(() =>
    {
        var html = Render(null);
        return (Encoding.UTF8.GetBytes(html), PageAssets.Hash(html));
    });

    /// <summary>
    /// The page that reads its data from the event stream, in UTF-8, and a tag that changes when it does.
    /// </summary>
    public static (byte[] Html, string Tag) Live => LivePage.Value;

    public static string Render(PageData? data) => PageAssets.Assemble(
        PageAssets.Read("page.html"),
        ["theme.css", "page.css"],
        [
            "format.js", "curves.js", "address.js", "axis.js", "traces.js", "chart.js", "cursor.js", "legend.js",
            "panels.js", "alerts.js", "download.js", "feed.js", "past.js", "states.js", "theme.js", "main.js",
        ],
        data?.ToJson() ?? "null");
}
