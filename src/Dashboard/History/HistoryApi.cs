using System.Text.Json;
using Microsoft.AspNetCore.Http;
using StreamSurvey.Contracts;
using StreamSurvey.Reports;

namespace StreamSurvey.Dashboard;

/// <summary>The routes that serve the past. Any process answers them, whichever has the survey.</summary>
internal sealed class HistoryApi(SurveyBoard board, IHistorySource source, CostlyRoutes costly)
{
    private static readonly RowForm<SlotMessage> Slots =
        new("slots", MessageJson.Default.SlotMessage, MessageCsv.SlotHeader, MessageCsv.Line);

    private static readonly RowForm<PeriodMessage> Periods =
        new("periods", MessageJson.Default.PeriodMessage, MessageCsv.PeriodHeader, MessageCsv.Line);

    private static readonly RowForm<AlertMessage> Alerts =
        new("alerts", MessageJson.Default.AlertMessage, CsvReport.AlertHeader, CsvReport.AlertLine);

    public Task SlotsAsync(HttpContext context) => AnswerAsync(context, view =>
    {
        var request = HistoryRequest.Parse(context.Request.Query, view, DomainDefinition.All, "gaps");
        var stored = source.SlotsAsync(request.Query, context.RequestAborted);
        return SendAsync(context, view, request, Slots, Filled(stored, request, periods: null));
    });

    public Task PeriodsAsync(HttpContext context) => AnswerAsync(context, view =>
    {
        var request = HistoryRequest.Parse(context.Request.Query, view, DomainDefinition.All, "period", "gaps");
        string[] named = [.. context.Request.Query["period"].OfType<string>().Where(kind => kind != "")];
        var kinds = source.Find(view.Name)?.Periods;
        var stored = source.PeriodsAsync(request.Query, context.RequestAborted).Where(row => IsWanted(row.Period));
        var rows = Filled(stored, request, [.. kinds?.Where(kind => IsWanted(kind.Name)) ?? []]);
        return SendAsync(context, view, request, Periods, rows, kinds is null ? null : Lack(view.Name, kinds, named));

        bool IsWanted(string kind) => named.Length == 0 || named.Contains(kind);
    });

    public Task AlertsAsync(HttpContext context) => AnswerAsync(context, view =>
    {
        var request = HistoryRequest.Parse(context.Request.Query, view, HistoryRequest.EveryDomain);
        return SendAsync(context, view, request, Alerts, source.AlertsAsync(request.Query, context.RequestAborted));
    });

    /// <summary>What the page draws for the days around one. Private to the page.</summary>
    public Task PastAsync(HttpContext context) => AnswerAsync(context, view =>
    {
        var parameters = context.Request.Query;
        var day = HistoryRequest.Time(parameters, "day", new(view.TimeZone)) is { Year: >= 1970 and < 9000 } given
            ? given
            : throw new InputException("'day' must be a date from 1970 on.");
        var domains = PageData.ShownDomains(parameters["domain"], parameters["compare"]);
        return costly.Past.ServeAsync(context, async send =>
        {
            var past = await PastData.ReadAsync(source, view, day, domains, context.RequestAborted);
            context.Response.ContentType = "application/json; charset=utf-8";
            await send(JsonSerializer.SerializeToUtf8Bytes(past, PageJson.Default.PastData));
        });
    });

    /// <summary>Says which of the periods that were asked for the survey does not have. Null if it has all.</summary>
    private static string? Lack(string survey, IReadOnlyList<PeriodDefinition> kinds, string[] named)
    {
        if (kinds.Count == 0)
        {
            return $"""Survey '{survey}' has no periods. Add "periods": ["1h", "1d"] to its survey.json.""";
        }

        string[] names = [.. kinds.Select(kind => kind.Name)];
        return named.Except(names).FirstOrDefault() is { } unknown
            ? $"Survey '{survey}' has no period {UserText.Quote(unknown)}. It has {string.Join(", ", names)}."
            : null;
    }

    private IAsyncEnumerable<IRow> Filled(
        IAsyncEnumerable<IRow> stored, HistoryRequest request, PeriodDefinition[]? periods) =>
        request.KeepsGaps
            ? new GapFiller(source.Find(request.Query.Survey)!, request.Query, periods).FillAsync(stored)
            : stored;

    /// <summary>
    /// A domain or period that the survey lacks may have rows from before an edit. Without any, or where each gap
    /// would get a row, it is taken for a mistake.
    /// </summary>
    private Task SendAsync<TRow>(
        HttpContext context,
        SurveyView view,
        HistoryRequest request,
        RowForm<TRow> form,
        IAsyncEnumerable<object> rows,
        string? lack = null)
    {
        var domains = source.Find(view.Name)?.DomainNames;
        if (domains is not null && request.Query.Domains?.Except(domains).FirstOrDefault() is { } unknown)
        {
            lack ??= SurveyApi.NoSuchDomain(view, unknown);
        }

        Func<Task>? explain = lack is null
            ? null
            : () => context.Response.SendProblemAsync(StatusCodes.Status404NotFound, lack);
        return explain is not null && request.KeepsGaps
            ? explain()
            : costly.History.ServeAsync(context, send => form.SendAsync(context, rows, request.AsCsv, send, explain));
    }

    private Task AnswerAsync(HttpContext context, Func<SurveyView, Task> send) =>
        SurveyApi.WithSurveyAsync(board, context, async view =>
        {
            try
            {
                await send(view);
            }
            catch (InputException fault)
            {
                await context.Response.SendProblemAsync(StatusCodes.Status400BadRequest, fault.Message);
            }
            catch (HistoryUnavailableException) when (context.Response.HasStarted)
            {
                // Only a broken connection keeps a part of a CSV from passing for the whole.
                context.Abort();
            }
            catch (HistoryUnavailableException fault)
            {
                context.Response.Headers.ContentDisposition = default;
                context.Response.Headers.RetryAfter = "5";
                await context.Response.SendProblemAsync(
                    StatusCodes.Status503ServiceUnavailable,
                    $"The history of '{view.Name}' cannot be read: {fault.Message.TrimEnd('.')}.");
            }
        });
}
