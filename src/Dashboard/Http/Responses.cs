using System.Text.Json.Serialization;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.WebUtilities;
using StreamSurvey.Contracts;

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

/// <summary>The default encoder escapes angle brackets, so this JSON is also safe inside a script element.</summary>
[JsonSourceGenerationOptions(PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase)]
[JsonSerializable(typeof(Problem))]
[JsonSerializable(typeof(SurveySummary[]))]
[JsonSerializable(typeof(AlertMessage[]))]
[JsonSerializable(typeof(PageData))]
internal sealed partial class DashboardJson : JsonSerializerContext;
