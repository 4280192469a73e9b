using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Prometheus;
using StreamSurvey.Contracts;
using StreamSurvey.Reports;

namespace StreamSurvey.Dashboard;

/// <summary>The web server: the page, the API, metrics and probes.</summary>
internal static class DashboardHost
{
    private static readonly string[] GetOrHead = [HttpMethods.Get, HttpMethods.Head];

    /// <summary>
    /// A builder that reads no settings file and no environment variable, so that nothing else can widen its address.
    /// </summary>
    /// <exception cref="InputException">
    /// An address is malformed, or is open to the network with no token and no opt-out.
    /// </exception>
    public static WebApplicationBuilder CreateBuilder(HttpSettings settings)
    {
        var addresses = ListenAddress.ParseAll(settings.Urls);
        var access = AccessPolicy.For(settings, addresses);

        var builder = WebApplication.CreateEmptyBuilder(
            new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            kestrel.AddServerHeader = false;
            foreach (var address in addresses)
            {
                address.Bind(kestrel);
            }
        });
        builder.Services.AddRoutingCore().AddSingleton(access).AddSingleton<CostlyRoutes>();
        return builder;
    }

    /// <summary>
    /// Adds every route. The services must hold a <see cref="SurveyBoard"/>, <see cref="OwnSurveys"/>, an
    /// <see cref="IHistorySource"/>, a <see cref="TimeProvider"/>, a <see cref="CollectorRegistry"/> and any number of
    /// <see cref="IHealthSource"/>. A process that estimates also has an <see cref="ICovarianceSource"/>.
    /// </summary>
    public static void Map(WebApplication app)
    {
        var board = app.Services.GetRequiredService<SurveyBoard>();
        var own = app.Services.GetRequiredService<OwnSurveys>();
        var clock = app.Services.GetRequiredService<TimeProvider>();
        var access = app.Services.GetRequiredService<AccessPolicy>();
        _ = new BoardMetrics(own, clock, app.Services.GetRequiredService<CollectorRegistry>());
        var stopping = app.Services.GetRequiredService<IHostApplicationLifetime>().ApplicationStopping;
        var events = new EventStream(board, clock, stopping);
        var costly = app.Services.GetRequiredService<CostlyRoutes>();
        var history = new HistoryApi(board, app.Services.GetRequiredService<IHistorySource>(), costly);
        var api = new SurveyApi(board, own, app.Services.GetService<ICovarianceSource>(), costly.Covariance);

        MapMonitoring(app);
        Route("/", access.Guard(SendPageAsync));
        Route("/api/surveys", access.Guard(api.ListAsync));
        Route("/api/surveys/{name}/band", access.Guard(api.BandAsync));
        Route("/api/surveys/{name}/covariance", access.Guard(api.CovarianceAsync));
        Route("/api/surveys/{name}/alerts", access.Guard(api.AlertsAsync));
        Route("/api/surveys/{name}/silent", access.GuardMeters(api.SilentAsync));
        Route("/api/surveys/{name}/dominant", access.GuardMeters(api.DominantAsync));
        Route("/api/surveys/{name}/slots", access.Guard(history.SlotsAsync));
        Route("/api/surveys/{name}/periods", access.Guard(history.PeriodsAsync));
        Route("/api/surveys/{name}/alerts/history", access.Guard(history.AlertsAsync));
        app.MapGet("/past/{name}", access.Guard(history.PastAsync));
        app.MapGet("/events", access.Guard(events.ServeAsync));

        void Route(string pattern, RequestDelegate handler) => app.MapMethods(pattern, GetOrHead, handler);
    }

    /// <summary>Adds only the probes and the metrics, for a process that shows no results.</summary>
    public static void MapMonitoring(WebApplication app)
    {
        var access = app.Services.GetRequiredService<AccessPolicy>();
        var probes = new Probes([.. app.Services.GetServices<IHealthSource>()], access);
        var registry = app.Services.GetRequiredService<CollectorRegistry>();

        app.Use((context, next) =>
        {
            context.Response.Headers.XContentTypeOptions = "nosniff";
            context.Response.Headers.CacheControl = "no-store";
            return next(context);
        });

        app.MapMethods("/healthz", GetOrHead, probes.HealthAsync);
        app.MapMethods("/readyz", GetOrHead, probes.ReadinessAsync);
        app.MapMethods("/metrics", GetOrHead, access.Guard(context =>
        {
            context.Response.ContentType = PrometheusConstants.TextContentTypeWithVersionAndEncoding;
            return registry.CollectAndExportAsTextAsync(context.Response.Body, context.RequestAborted);
        }));
    }

    private static Task SendPageAsync(HttpContext context)
    {
        // The page holds no data, so a browser may keep its megabyte and ask only whether it has changed.
        context.Response.Headers.CacheControl = "private, no-cache";
        var (html, tag) = DashboardPage.Live;
        return TypedResults.Bytes(html, "text/html; charset=utf-8", entityTag: new($"\"{tag}\"")).ExecuteAsync(context);
    }
}
