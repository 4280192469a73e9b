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
}

/// <summary>An error, in the form of RFC 9457.</summary>
internal sealed record Problem(int Status, string Title, string Detail);

/// <summary>The wire form of the API's own answers.</summary>
[JsonSourceGenerationOptions(PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase)]
[JsonSerializable(typeof(Problem))]
[JsonSerializable(typeof(SurveySummary[]))]
[JsonSerializable(typeof(AlertMessage[]))]
internal sealed partial class DashboardJson : JsonSerializerContext;
