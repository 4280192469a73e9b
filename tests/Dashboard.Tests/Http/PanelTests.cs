using System.Text.Json.Nodes;

namespace StreamSurvey.Dashboard.Tests;

public sealed class PanelTests
{
    [Fact]
    public async Task Panel_IsCountedInTheListAndTheMetrics_AndNamedOnlyInItsOwnRoute()
    {
        await using var site = await TestSite.StartAsync(Views.TwoWaves());

        var list = (await site.GetAsync("/api/surveys")).Body;
        Assert.Equal(
            """{"wave":2,"ageDays":3.5,"sampleSize":1500,"closed":4,"withdrawn":1,"silent":2,"silentDays":2,"""
            + "\"silentWeightShare\":0.0125,\"setAside\":0,\"fleet\":null}",
            JsonNode.Parse(list)![0]!["panel"]!.ToJsonString());

        var metrics = (await site.GetAsync("/metrics")).Body;
        Assert.Contains("streamsurvey_wave{survey=\"town\"} 2\n", metrics);
        Assert.Contains("streamsurvey_wave_age_seconds{survey=\"town\"} 302400\n", metrics);
        Assert.Contains("streamsurvey_silent_meters{survey=\"town\"} 2\n", metrics);
        Assert.Contains("streamsurvey_silent_weight_share{survey=\"town\"} 0.0125\n", metrics);

        Assert.DoesNotContain("MAC000123", list + metrics + (await site.GetAsync("/api/surveys/town/band")).Body);
        Assert.Equal(
            (200, "survey,wave,meter,lastReading,weight,reason,finding\n"
                + "town,2,'=cmd(),,40.5,silent,\ntown,2,MAC000123,2013-01-14T00:00:00Z,9.5,silent,\n"),
            await site.GetAsync("/api/surveys/town/silent"));
    }

    [Fact]
    public async Task Panel_OfASurveyThatMovedAway_IsCountedButNotListed()
    {
        await using var site = await TestSite.StartAsync(Views.TwoWaves());
        site.Own.Post(new() { Name = "town", State = SurveyState.Elsewhere });

        var (status, body) = await site.GetAsync("/api/surveys/town/silent");
        Assert.Equal((503, true), (status, body.Contains("not assigned to this process")));
        Assert.Contains("\"silent\":2", (await site.GetAsync("/api/surveys")).Body);
        Assert.DoesNotContain("streamsurvey_wave{", (await site.GetAsync("/metrics")).Body);
    }

    [Fact]
    public async Task RefusedEdit_OutlivesPostedViews_UntilItIsCleared()
    {
        await using var site = await TestSite.StartAsync(Views.Small());

        site.Own.RefuseEdit("town", ["sample.csv, line 3: pi is 7."]);
        site.Own.Post(new() { Name = "town", State = SurveyState.Restoring });
        Assert.Contains("streamsurvey_edit_refused{survey=\"town\"} 1", (await site.GetAsync("/metrics")).Body);

        site.Own.AcceptEdit("town");
        Assert.Contains("streamsurvey_edit_refused{survey=\"town\"} 0", (await site.GetAsync("/metrics")).Body);
    }

    [Fact]
    public async Task RefusedEdit_InAProcessWithNoViews_StillRaisesTheGauge()
    {
        await using var site = await TestSite.StartAsync();

        site.Own.RefuseEdit("town", ["survey.json is empty."]);

        Assert.Contains("streamsurvey_edit_refused{survey=\"town\"} 1", (await site.GetAsync("/metrics")).Body);
    }
}
