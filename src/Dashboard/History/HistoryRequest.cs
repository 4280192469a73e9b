using System.Globalization;
using Microsoft.AspNetCore.Http;
using StreamSurvey.Contracts;
using StreamSurvey.Reports;

namespace StreamSurvey.Dashboard;

/// <summary>The parameters of a request for the past.</summary>
internal sealed record HistoryRequest(HistoryQuery Query, bool AsCsv)
{
    public const string EveryDomain = "*";

    private static readonly string[] Common = ["from", "to", "domain", "format"];
    private static readonly string[] LocalForms = ["yyyy-MM-dd", "yyyy-MM-dd'T'HH:mm", "yyyy-MM-dd'T'HH:mm:ss.FFFFFFF"];
    private static readonly string[] OffsetForms = ["yyyy-MM-dd'T'HH:mmK", "yyyy-MM-dd'T'HH:mm:ss.FFFFFFFK"];

    /// <param name="parameters">The request's.</param>
    /// <param name="view">The survey, in whose zone a time with no offset is read.</param>
    /// <param name="defaultDomain">What a request that names no domain means.</param>
    /// <param name="others">The route's own parameters.</param>
    /// <exception cref="InputException">A parameter is unknown or malformed.</exception>
    public static HistoryRequest Parse(
        IQueryCollection parameters, SurveyView view, string defaultDomain, params string[] others)
    {
        // A mistyped bound would otherwise give a plausible answer for the wrong span.
        string[] known = [.. Common, .. others];
        if (parameters.Keys.Except(known, StringComparer.OrdinalIgnoreCase).FirstOrDefault() is { } unknown)
        {
            throw new InputException(
                $"There is no parameter {UserText.Quote(unknown)}. This route takes {string.Join(", ", known)}.");
        }

        var zone = new DisplayZone(view.TimeZone);
        var from = Time(parameters, "from", zone) ?? DateTime.UnixEpoch;
        var to = Time(parameters, "to", zone) ?? DateTime.MaxValue;
        if (to <= from)
        {
            throw new InputException("'to' must be later than 'from', since it is excluded. For a day, give the next.");
        }

        string[] named = [.. parameters["domain"].OfType<string>().Where(domain => domain != "").Distinct()];
        string[] domains = named.Length > 0 ? named : [defaultDomain];
        var asCsv = parameters["format"].ToString() switch
        {
            "" or "json" => false,
            "csv" => true,
            var other => throw new InputException($"'format' is {UserText.Quote(other)}. Give json or csv."),
        };
        return new(new(view.Name, from, to, domains.Contains(EveryDomain) ? null : domains), asCsv);
    }

    /// <summary>In UTC, or null if the parameter is absent.</summary>
    /// <exception cref="InputException">It is malformed.</exception>
    public static DateTime? Time(IQueryCollection parameters, string name, DisplayZone zone)
    {
        var given = parameters[name].ToString();
        if (given == "")
        {
            return null;
        }

        // The plus of an offset arrives as a space, unless the client escaped it.
        var text = given.Contains('T') ? given.Replace(' ', '+') : given;
        var culture = CultureInfo.InvariantCulture;
        if (DateTime.TryParseExact(text, LocalForms, culture, DateTimeStyles.None, out var local))
        {
            if (local.Year is > 1 and < 9999)
            {
                return zone.ToUtc(local);
            }
        }
        else if (DateTimeOffset.TryParseExact(text, OffsetForms, culture, DateTimeStyles.AssumeUniversal, out var time))
        {
            return time.UtcDateTime;
        }

        throw new InputException(
            $"'{name}' is {UserText.Quote(given)}, which is not a time. "
            + "Write it like 2013-07-01 or 2013-07-01T18:00, in the survey's zone, or like 2013-07-01T17:00:00Z.");
    }
}
