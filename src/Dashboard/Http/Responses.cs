using System.Text.Json.Serialization;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.WebUtilities;
using StreamSurvey.Contracts;
using StreamSurvey.Reports;

namespace StreamSurvey.Dashboard;

internal static class Responses
{
    public static Task SendProblemAsync(this HttpResponse response, int status, string detail)
    {
        response.StatusCode = status;
        var problem = new Problem(status, ReasonPhrases.GetReasonPhrase(status), detail);
        return response.WriteAsJsonAsync(problem, DashboardJson.Default.Problem, "application/problem+json");
    }

    /// <summary>Marks the answer as CSV to be saved. The name is a fixed word, never a user's text.</summary>
    public static void OfferCsv(this HttpResponse response, string name)
    {
        response.ContentType = "text/csv; charset=utf-8";
        response.Headers.ContentDisposition = $"attachment; filename={name}.csv";
    }
}

/// <summary>An error, in the form of RFC 9457.</summary>
internal sealed record Problem(int Status, string Title, string Detail);

/// <summary>The wire form of the API's own answers.</summary>
[JsonSourceGenerationOptions(PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase)]
[JsonSerializable(typeof(Problem))]
[JsonSerializable(typeof(SurveySummary[]))]
[JsonSerializable(typeof(AlertMessage[]))]
internal sealed partial class DashboardJson : JsonSerializerContext;
