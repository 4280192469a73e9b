using Prometheus;
using StreamSurvey.Contracts;
using StreamSurvey.Reports;

namespace StreamSurvey.Dashboard;

/// <summary>Adds to a registry the gauges that are read off this process's own surveys at each scrape.</summary>
internal sealed class BoardMetrics
{
    private static readonly SurveyState[] ServiceStates =
        [.. Enum.GetValues<SurveyState>().Where(state => state != SurveyState.File)];

    private readonly CollectorRegistry _registry;
    private readonly OwnSurveys _own;

    public BoardMetrics(OwnSurveys own, TimeProvider clock, CollectorRegistry registry)
    {
        _own = own;
        _registry = registry;

        Derive(
            "streamsurvey_survey_state",
            "1 for the survey's state in this process, and 0 for the others.",
            ["state"],
            view => ServiceStates.Select(state => new Series([state.Label], state == view.State ? 1 : 0)));
        Derive("streamsurvey_window_age_seconds", "Time since the window last moved.", [], view =>
            view.Domains.Take(1).Select(_ => new Series([], (clock.GetUtcNow() - view.MovedAt)?.TotalSeconds)));
        Derive(
            "streamsurvey_window_end_timestamp_seconds",
            "The end of the window's newest slot, in Unix time.",
            [],
            view => view.Domains.Take(1)
                .Select(all => new Series([], (all.Band.End - DateTime.UnixEpoch).TotalSeconds)));
        Derive("streamsurvey_alert_firing", "1 while the rule fires, else 0.", ["domain", "rule"], AlertSeries);
        DeriveNewest(
            "streamsurvey_response_rate",
            "Share of the sample that reported the newest slot.",
            band => band.ResponseRate[^1]);
        DeriveNewest(
            "streamsurvey_mean_kwh", "Estimated mean energy per meter in the newest slot.", band => band.Mean[^1]);
        DeriveNewest(
            "streamsurvey_lower_kwh",
            "The simultaneous band's lower bound in the newest slot.",
            band => band.Lower[^1]);
        DeriveNewest(
            "streamsurvey_upper_kwh",
            "The simultaneous band's upper bound in the newest slot.",
            band => band.Upper[^1]);
        DeriveLoad("streamsurvey_load_mw", "The domain's estimated average power in the newest slot.", row => row.Mw);
        DeriveLoad("streamsurvey_lower_mw", "The lower bound of that power, for that slot alone.", row => row.LowerMw);
        DeriveLoad("streamsurvey_upper_mw", "The upper bound of that power, for that slot alone.", row => row.UpperMw);
        DeriveNewest(
            "streamsurvey_expected_kwh",
            "The mean that the anomaly rule expected in the newest slot.",
            band => band.Expected?[^1]);
        DeriveNewest(
            "streamsurvey_anomaly_learning",
            "1 while the domain's anomaly rule is learning and can raise no alert, else 0.",
            band => band.Expected is null ? null : Convert.ToDouble(band.LearningUntil is not null));
        DerivePanel("streamsurvey_wave", "The number of the wave in force, from 1.", panel => panel.Wave);
        DerivePanel(
            "streamsurvey_wave_age_seconds",
            "From the wave's start to the window's end. For the first wave, a lower bound.",
            panel => Math.Round(panel.AgeDays * TimeSpan.SecondsPerDay));
        DerivePanel(
            "streamsurvey_silent_meters",
            $"Sampled meters with no reading for {PanelHealth.SilentDays} days or more.",
            panel => panel.Silent.Count);
        DerivePanel(
            "streamsurvey_set_aside_meters",
            "Sampled meters whose latest reading cannot be right.",
            panel => panel.SetAside.Count);
        DerivePanel(
            "streamsurvey_silent_weight_share",
            "The silent meters' share of the sample's weight.",
            panel => panel.SilentWeightShare);
        DeriveScore(
            "streamsurvey_census_windows",
            "Whole windows, end to end, whose first band has been compared with a complete census.",
            score => score.Windows);
        DeriveScore(
            "streamsurvey_census_windows_held",
            "Those whose band held the census in every slot. Their share should be near the confidence.",
            score => score.WindowsHeld);
        DeriveScore(
            "streamsurvey_census_slots",
            "Slots whose first published bounds have been compared with the census.",
            score => score.Slots);
        DeriveScore(
            "streamsurvey_census_slots_held",
            "Those whose bounds held it. Nearly all should, since the band is simultaneous.",
            score => score.SlotsHeld);
        Mirror(
            "streamsurvey_edit_refused",
            "1 while the survey's files are faulty and its last good version runs on, else 0.",
            ["survey"],
            RefusalSeries);
    }

    private static IEnumerable<Series> AlertSeries(SurveyView view)
    {
        var firing = view.Alerts.Where(alert => alert.IsFiring).Select(alert => (alert.Domain, alert.Rule)).ToHashSet();
        var rules = view.Rules.Union(firing);
        return rules.Select(rule => new Series([rule.Domain, rule.Rule], firing.Contains(rule) ? 1 : 0));
    }

    private IEnumerable<Series> RefusalSeries()
    {
        var refused = _own.RefusedEdits.Keys.ToHashSet();
        return _own.Surveys.Select(view => view.Name).Union(refused)
            .Select(survey => new Series([survey], refused.Contains(survey) ? 1 : 0));
    }

    private void DerivePanel(string name, string help, Func<PanelHealth, double> read) =>
        Derive(name, help, [], view => view.Panel is { } panel ? [new Series([], read(panel))] : []);

    private void DeriveScore(string name, string help, Func<CensusScore, double> read) =>
        Derive(name, help, [], view => view.Domains is [{ Score: { } score }, ..] ? [new([], read(score))] : []);

    private void DeriveLoad(string name, string help, Func<SlotMessage, double?> read) =>
        Derive(name, help, ["domain"], view =>
            from domain in view.Domains
            where domain.Newest is not null
            select new Series([domain.Band.Domain], read(domain.Newest!)));

    private void DeriveNewest(string name, string help, Func<BandMessage, double?> read) =>
        Derive(name, help, ["domain"], view => NewestSeries(view, read));

    private static IEnumerable<Series> NewestSeries(SurveyView view, Func<BandMessage, double?> read) =>
        from domain in view.Domains
        where domain.Band.Mean.Length > 0
        select new Series([domain.Band.Domain], read(domain.Band));

    /// <summary>A gauge that is read off each view, with <c>survey</c> before its other labels.</summary>
    private void Derive(string name, string help, string[] labels, Func<SurveyView, IEnumerable<Series>> read) =>
        Mirror(name, help, ["survey", .. labels], () =>
            from view in _own.Surveys
            from series in read(view)
            select series with { Labels = [view.Name, .. series.Labels] });

    /// <summary>
    /// Keeps a gauge's series equal to those that the views imply, so that none outlives its estimate.
    /// </summary>
    private void Mirror(string name, string help, string[] labels, Func<IEnumerable<Series>> read)
    {
        var gauge = Metrics.WithCustomRegistry(_registry).CreateGauge(name, help, labels);
        var gate = new Lock();
        HashSet<Gauge.Child> shown = [];
        _registry.AddBeforeCollectCallback(() =>
        {
            lock (gate)
            {
                HashSet<Gauge.Child> current = [];
                foreach (var series in read())
                {
                    if (series.Value is { } value)
                    {
                        var child = gauge.WithLabels(series.Labels);
                        child.Set(value);
                        current.Add(child);
                    }
                }

                foreach (var gone in shown.Except(current))
                {
                    gone.Remove();
                }

                shown = current;
            }
        });
    }

    /// <summary>The labels' values, and the value, if there is one.</summary>
    private readonly record struct Series(string[] Labels, double? Value);
}
