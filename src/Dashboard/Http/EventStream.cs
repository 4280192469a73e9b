using System.Globalization;
using Microsoft.AspNetCore.Http;
using StreamSurvey.Contracts;
using StreamSurvey.Reports;

namespace StreamSurvey.Dashboard;

/// <summary>
/// The page's server-sent events. Each turn reads the board afresh and nothing is queued,
/// so a burst of posts, or a slow client, skips views and holds nobody up.
/// </summary>
internal sealed class EventStream(SurveyBoard board, TimeProvider clock, CancellationToken stopping)
{
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(250);

    /// <summary>The page takes three missed beats for a lost connection.</summary>
    private static readonly TimeSpan Heartbeat = TimeSpan.FromSeconds(5);

    public async Task ServeAsync(HttpContext context)
    {
        context.Response.ContentType = "text/event-stream";
        context.Response.Headers["X-Accel-Buffering"] = "no";

        // Ending gracefully would wait for a client that has stopped reading.
        await using var abortOnStop = stopping.Register(context.Abort);
        try
        {
            await SendViewsAsync(context.Response, context.Request.Query, context.RequestAborted);
        }
        catch (OperationCanceledException) when (context.RequestAborted.IsCancellationRequested)
        {
            // The only way a stream ends.
        }
    }

    private async Task SendViewsAsync(HttpResponse response, IQueryCollection query, CancellationToken closed)
    {
        string? sent = null;
        while (true)
        {
            var changed = board.Changed;
            var now = clock.GetUtcNow().ToUnixTimeMilliseconds().ToString(CultureInfo.InvariantCulture);
            var view = PageData.ForStream(board.Surveys, query["survey"], query["domain"], query["compare"]).ToJson();
            await response.WriteAsync(
                $"event: clock\ndata: {now}\n\n" + (view == sent ? "" : $"event: view\ndata: {view}\n\n"), closed);
            sent = view;

            await Task.Delay(Pause, closed);
            await changed.WaitAsync(Heartbeat, closed).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }
}
