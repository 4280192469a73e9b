using System.Text;
using Microsoft.AspNetCore.Http;
using StreamSurvey.Contracts;
using StreamSurvey.Reports;

namespace StreamSurvey.Dashboard;

/// <summary>The routes under <c>/api/surveys</c>.</summary>
internal sealed class SurveyApi(SurveyBoard board, OwnSurveys own, ICovarianceSource? covariances, CostlyRoute costly)
{
    public Task ListAsync(HttpContext context) =>
        context.Response.WriteAsJsonAsync(
            [.. board.Surveys.Select(SurveySummary.Of)], DashboardJson.Default.SurveySummaryArray);

    public Task BandAsync(HttpContext context) => WithDomainAsync(context, (_, domain) =>
        context.Response.WriteAsJsonAsync(domain.Band with { Influential = null }, MessageJson.Default.BandMessage));

    public Task CovarianceAsync(HttpContext context) => WithDomainAsync(context, (view, domain) =>
    {
        var share = Math.Pow((double)domain.Band.Mean.Length / Limits.SlotsPerWindow, 2);
        var cost = Math.Clamp((int)Math.Ceiling(share * costly.Places), 1, costly.Places);
        return costly.ServeAsync(context, SendAsync, cost);

        async Task SendAsync(CostlyRoute.Send send)
        {
            if (covariances is null
                || await covariances.FetchAsync(view.Name, domain.Band.Domain, context.RequestAborted)
                    is not { } covariance)
            {
                await UnavailableAsync(context, OwnView(view));
                return;
            }

            context.Response.OfferCsv("covariance");
            foreach (var line in CsvReport.CovarianceLines(covariance))
            {
                await send(Encoding.UTF8.GetBytes(line));
            }
        }
    });

    public Task AlertsAsync(HttpContext context) => WithSurveyAsync(context, view =>
    {
        if (view is { State: SurveyState.Failed } or { Outage: not null, Domains: [] })
        {
            return UnavailableAsync(context, view);
        }

        var domain = DomainAskedFor(context);
        if (domain is not null && view.FindDomain(domain) is null && !view.Rules.Any(rule => rule.Domain == domain))
        {
            return NoSuchDomainAsync(context, view, domain);
        }

        AlertMessage[] alerts = [.. view.Alerts.Where(alert => domain is null || alert.Domain == domain)];
        return context.Response.WriteAsJsonAsync(alerts, DashboardJson.Default.AlertMessageArray);
    });

    public Task SilentAsync(HttpContext context) => SendMetersAsync(context, "silent", CsvReport.SilentMeters);

    public Task DominantAsync(HttpContext context) => SendMetersAsync(context, "dominant", CsvReport.DominantMeter);

    private static string? DomainAskedFor(HttpContext context) =>
        context.Request.Query["domain"].ToString() is { Length: > 0 } name ? name : null;

    public static string NoSuchDomain(SurveyView view, string name) =>
        $"Survey '{view.Name}' has no domain '{name}'. /api/surveys lists its domains.";

    private static Task NoSuchDomainAsync(HttpContext context, SurveyView view, string name) => view.Domains.Count == 0
        ? UnavailableAsync(context, view)
        : context.Response.SendProblemAsync(StatusCodes.Status404NotFound, NoSuchDomain(view, name));

    private static Task UnavailableAsync(HttpContext context, SurveyView view)
    {
        var reason = view.State switch
        {
            _ when view.Outage is { } outage => outage.TrimEnd('.'),
            SurveyState.Waiting => "no slot has reached its quorum yet",
            SurveyState.Restoring => "its window is being rebuilt from the log",
            SurveyState.Elsewhere => "it is not assigned to this process, and only the one that estimates it has this",
            SurveyState.Failed => "an error stopped it; see the log",
            _ => "it has no estimate at present",
        };
        context.Response.Headers.RetryAfter = "5";
        return context.Response.SendProblemAsync(
            StatusCodes.Status503ServiceUnavailable, $"Survey '{view.Name}' is unavailable: {reason}.");
    }

    private SurveyView OwnView(SurveyView view) =>
        own.Find(view.Name) ?? new() { Name = view.Name, State = SurveyState.Elsewhere };

    private Task SendMetersAsync(HttpContext context, string name, Func<string, PanelHealth, string> toCsv) =>
        WithSurveyAsync(context, view =>
        {
            if (OwnView(view).Panel is not { } panel)
            {
                return UnavailableAsync(context, OwnView(view));
            }

            context.Response.OfferCsv(name);
            return context.Response.WriteAsync(toCsv(view.Name, panel), context.RequestAborted);
        });

    private Task WithSurveyAsync(HttpContext context, Func<SurveyView, Task> send) =>
        WithSurveyAsync(board, context, send);

    public static Task WithSurveyAsync(SurveyBoard board, HttpContext context, Func<SurveyView, Task> send)
    {
        var name = (string)context.Request.RouteValues["name"]!;
        return board.Find(name) is { } view
            ? send(view)
            : context.Response.SendProblemAsync(
                StatusCodes.Status404NotFound, $"There is no survey '{name}' here. /api/surveys lists them.");
    }

    private Task WithDomainAsync(
        HttpContext context, Func<SurveyView, DomainView, Task> send) => WithSurveyAsync(context, view =>
    {
        var name = DomainAskedFor(context) ?? DomainDefinition.All;
        return view.State == SurveyState.Failed ? UnavailableAsync(context, view)
            : view.FindDomain(name) is { } domain ? send(view, domain)
            : NoSuchDomainAsync(context, view, name);
    });
}
