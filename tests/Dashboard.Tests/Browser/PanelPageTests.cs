using StreamSurvey.Reports;

namespace StreamSurvey.Dashboard.Tests;

public sealed class PanelPageTests(Chromium chromium) : IClassFixture<Chromium>
{
    [BrowserFact]
    public async Task Page_AsThePanelWearsAndAnEditIsRefused_SaysSoAndIsCalmOtherwise()
    {
        var healthy = Views.Panel() with { Wave = 1, Silent = [], Closed = 0, Withdrawn = 0 };
        await using var site = await TestSite.StartAsync(Views.Week() with { Panel = healthy });
        await using var tab = await Tab.OpenAsync(chromium, site.Url);
        Assert.Equal("", await tab.TextAsync("#panel-card") + await tab.TextAsync("#refused"));

        site.Board.Post(Views.TwoWaves() with
        {
            RefusedEdit = ["wave-2.csv, line 3: pi is 7. Give a probability up to 1.", Views.Markup],
        });
        site.Own.Post(Views.TwoWaves());
        await tab.UntilTextAsync("#refused", Views.Markup);
        Assert.Equal(
            "Panel Wave 2, 3 days old 2 of 1,500 meters silent for 2 days or more, with 1.3% of the weight. "
            + "4 closed, 1 withdrawn. Meters to check (CSV)",
            await tab.TextAsync("#panel-card"));
        var line = await tab.ReadAsync<double>("chart.layout.shapes.find(shape => shape.name === 'wave').x0");
        Assert.Equal(Views.Monday.AddDays(3.5).AddMinutes(-15), DateTime.UnixEpoch.AddMilliseconds(line));
        var link = await tab.ReadAsync<string>("document.querySelector('#silent-list').href");
        Assert.Contains("MAC000123", await site.Client.GetStringAsync(link));
        await tab.PhotographAsync("panel");

        site.Board.Post(Views.TwoWaves());
        await tab.UntilAsync("refused.hidden");
    }

    [BrowserFact]
    public async Task Report_WithSilentMeters_CarriesTheirList()
    {
        using var folder = new TempFolder();
        using var html = new StringWriter();
        EstimateReports.WriteHtml(Views.TwoWaves() with { State = SurveyState.File }, html);
        var url = new Uri(folder.Write("report.html", html.ToString())).AbsoluteUri;
        await using var tab = await Tab.OpenAsync(chromium, url, Tab.Phone, dark: true);

        Assert.Equal(CsvReport.SilentMeters("town", Views.Panel()), await tab.DownloadAsync("#silent-list"));
        await tab.PhotographAsync("panel-phone");
    }
}
