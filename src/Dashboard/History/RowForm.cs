using System.Buffers;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using Microsoft.AspNetCore.Http;

namespace StreamSurvey.Dashboard;

/// <summary>How one topic's rows are written, and what a file of them is called.</summary>
internal sealed record RowForm<TRow>(string Name, JsonTypeInfo<TRow> Json, string CsvHeader, Func<TRow, string> CsvLine)
{
    private const int FlushBytes = 1 << 16;

    /// <summary>Nothing is sent before the first row, so a broker that is away still gets a proper error.</summary>
    /// <param name="context">The request.</param>
    /// <param name="rows">Each is a <typeparamref name="TRow"/> or a <see cref="MissingRow"/>.</param>
    /// <param name="asCsv">Or else as a JSON array.</param>
    /// <param name="send">Takes the body.</param>
    /// <param name="explainNone">If there is no row, this answers in place of an empty list.</param>
    public async Task SendAsync(
        HttpContext context, IAsyncEnumerable<object> rows, bool asCsv, CostlyRoute.Send send, Func<Task>? explainNone)
    {
        await using var each = rows.GetAsyncEnumerator(context.RequestAborted);
        var hasRow = await each.MoveNextAsync();
        if (!hasRow && explainNone is not null)
        {
            await explainNone();
            return;
        }

        context.Response.ContentType = "application/json; charset=utf-8";
        if (asCsv)
        {
            context.Response.OfferCsv(Name);
        }

        var text = new ArrayBufferWriter<byte>();
        await using var json = new Utf8JsonWriter(text);
        Write(asCsv ? CsvHeader : "[");
        while (hasRow && !HttpMethods.IsHead(context.Request.Method))
        {
            if (asCsv)
            {
                Write(each.Current is MissingRow missing ? missing.ToCsv() : CsvLine((TRow)each.Current));
            }
            else
            {
                WriteJson(each.Current, json);
            }

            hasRow = await each.MoveNextAsync();
            Write(hasRow && !asCsv ? ",\n" : "");
            if (text.WrittenCount >= FlushBytes)
            {
                await send(text.WrittenMemory);
                text.ResetWrittenCount();
            }
        }

        Write(asCsv ? "" : "]\n");
        await send(text.WrittenMemory);

        void Write(string part) => Encoding.UTF8.GetBytes(part, text);
    }

    private void WriteJson(object row, Utf8JsonWriter json)
    {
        json.Reset();
        if (row is MissingRow missing)
        {
            missing.WriteTo(json);
        }
        else
        {
            JsonSerializer.Serialize(json, (TRow)row, Json);
        }
    }
}
