using System.Buffers;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using Microsoft.AspNetCore.Http;
using StreamSurvey.Contracts;
using StreamSurvey.Reports;

namespace StreamSurvey.Dashboard;

/// <summary>The routes that serve the past. Any estimating process answers them, whichever has the survey.</summary>
internal sealed class HistoryApi(SurveyBoard board, IHistorySource? source, CancellationToken stopping)
{
    private const int FlushBytes = 1 << 16;

    private static readonly RowForm<SlotMessage> Slots =
        new("slots", MessageJson.Default.SlotMessage, MessageCsv.SlotHeader, MessageCsv.Line);

    private static readonly RowForm<PeriodMessage> Periods =
        new("periods", MessageJson.Default.PeriodMessage, MessageCsv.PeriodHeader, MessageCsv.Line);

    private static readonly RowForm<AlertMessage> Alerts =
        new("alerts", MessageJson.Default.AlertMessage, CsvReport.AlertHeader, CsvReport.AlertLine);

    private IHistorySource Source => source ?? throw new HistoryUnavailableException("this process does not estimate");

    public Task SlotsAsync(HttpContext context) => AnswerAsync(context, view =>
    {
        var request = HistoryRequest.Parse(context.Request.Query, view, DomainDefinition.All);
        var rows = Source.SlotsAsync(request.Query, context.RequestAborted);
        return SendAsync(context, view, request, rows, Slots);
    });

    public Task PeriodsAsync(HttpContext context) => AnswerAsync(context, view =>
    {
        var request = HistoryRequest.Parse(context.Request.Query, view, DomainDefinition.All, "period");
        string?[] kinds = [.. context.Request.Query["period"].Where(kind => kind != "")];
        var rows = Source.PeriodsAsync(request.Query, context.RequestAborted)
            .Where(row => kinds.Length == 0 || kinds.Contains(row.Period));
        return SendAsync(context, view, request, rows, Periods);
    });

    public Task AlertsAsync(HttpContext context) => AnswerAsync(context, view =>
    {
        var request = HistoryRequest.Parse(context.Request.Query, view, HistoryRequest.EveryDomain);
        var rows = Source.AlertsAsync(request.Query, context.RequestAborted);
        return SendAsync(context, view, request, rows, Alerts);
    });

    /// <summary>What the page draws for the days around one. Private to the page.</summary>
    public Task PastAsync(HttpContext context) => AnswerAsync(context, async view =>
    {
        var parameters = context.Request.Query;
        var day = HistoryRequest.Time(parameters, "day", new(view.TimeZone)) is { Year: >= 1970 and < 9000 } given
            ? given
            : throw new InputException("'day' must be a date from 1970 on.");
        var domains = PageData.ShownDomains(parameters["domain"], parameters["compare"]);
        var past = await PastData.ReadAsync(Source, view, day, domains, context.RequestAborted);
        await context.Response.WriteAsJsonAsync(past, PageJson.Default.PastData);
    });

    private static async Task SendAsync<TRow>(
        HttpContext context,
        SurveyView view,
        HistoryRequest request,
        IAsyncEnumerable<TRow> source,
        RowForm<TRow> form)
    {
        // The first row comes before the status, so that a broker that is away still gets a proper error.
        await using var rows = source.GetAsyncEnumerator();
        var hasRow = await rows.MoveNextAsync();
        if (!hasRow && view.Domains.Count > 0
            && request.Query.Domains?.FirstOrDefault(domain => view.FindDomain(domain) is null) is { } unknown)
        {
            await SurveyApi.NoSuchDomainAsync(context, view, unknown);
            return;
        }

        var response = context.Response;
        response.ContentType = "application/json; charset=utf-8";
        if (request.AsCsv)
        {
            response.OfferCsv(form.Name);
        }

        var text = new ArrayBufferWriter<byte>();
        await using var json = new Utf8JsonWriter(text);
        Write(request.AsCsv ? form.CsvHeader : "[");
        while (hasRow && !HttpMethods.IsHead(context.Request.Method))
        {
            if (request.AsCsv)
            {
                Write(form.CsvLine(rows.Current));
            }
            else
            {
                json.Reset();
                JsonSerializer.Serialize(json, rows.Current, form.Json);
            }

            hasRow = await rows.MoveNextAsync();
            Write(hasRow && !request.AsCsv ? ",\n" : "");
            if (text.WrittenCount >= FlushBytes)
            {
                await response.Body.WriteAsync(text.WrittenMemory, context.RequestAborted);
                text.ResetWrittenCount();
            }
        }

        Write(request.AsCsv ? "" : "]\n");
        await response.Body.WriteAsync(text.WrittenMemory, context.RequestAborted);

        void Write(string part) => Encoding.UTF8.GetBytes(part, text);
    }

    private Task AnswerAsync(HttpContext context, Func<SurveyView, Task> send) =>
        SurveyApi.WithSurveyAsync(board, context, async view =>
        {
            await using var abortOnStop = stopping.Register(context.Abort);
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
            catch (OperationCanceledException) when (context.RequestAborted.IsCancellationRequested)
            {
                // The client has gone.
            }
        });

    /// <summary>How one topic's rows are written, and what a file of them is called.</summary>
    private sealed record RowForm<TRow>(
        string Name, JsonTypeInfo<TRow> Json, string CsvHeader, Func<TRow, string> CsvLine);
}
