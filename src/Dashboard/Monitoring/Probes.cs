using Microsoft.AspNetCore.Http;
using StreamSurvey.Contracts;

namespace StreamSurvey.Dashboard;

/// <summary>
/// <c>/healthz</c> and <c>/readyz</c>. Anyone gets the verdict; the reasons, which name surveys, need access.
/// </summary>
internal sealed class Probes(IReadOnlyList<IHealthSource> sources, AccessPolicy access)
{
    public Task HealthAsync(HttpContext context) => AnswerAsync(context, "unhealthy", source => source.Unhealthy);

    public Task ReadinessAsync(HttpContext context) =>
        AnswerAsync(context, "not ready", source => source.Unhealthy ?? source.NotReady);

    private Task AnswerAsync(HttpContext context, string verdict, Func<IHealthSource, string?> ask)
    {
        string[] reasons = [.. sources.Select(ask).OfType<string>().Distinct()];
        context.Response.ContentType = "text/plain; charset=utf-8";
        if (reasons.Length == 0)
        {
            return context.Response.WriteAsync("ok\n");
        }

        context.Response.StatusCode = StatusCodes.Status503ServiceUnavailable;
        var shown = access.Admits(context.Request) ? reasons : [];
        return context.Response.WriteAsync(
            string.Concat(shown.Prepend(verdict).Select(line => UserText.Escape(line) + "\n")));
    }
}
