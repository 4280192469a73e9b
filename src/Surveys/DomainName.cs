using StreamSurvey.Contracts;

namespace StreamSurvey.Surveys;

/// <summary>
/// The name of a domain, such as <c>tariff=ToU</c>, which goes into messages' keys, routes and metrics.
/// </summary>
internal static class DomainName
{
    private const int Longest = 200;

    public static string Of(string column, string value) => $"{column}={value}";

    /// <summary>Why a survey cannot have a domain of this name, or null if it can.</summary>
    public static string? Check(string name) => name.Length > Longest || name.Any(char.IsControl)
        ? $"the domain {UserText.Quote(name)} needs a name of up to {Longest} characters, with no control character."
        : null;
}
