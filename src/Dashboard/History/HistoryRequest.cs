using Microsoft.AspNetCore.Http;
using StreamSurvey.Contracts;
using StreamSurvey.Readings;
using StreamSurvey.Reports;

namespace StreamSurvey.Dashboard;

/// <summary>The parameters of a request for the past.</summary>
internal sealed record HistoryRequest(HistoryQuery Query, bool AsCsv, bool KeepsGaps)
{
    public const string EveryDomain = "*";

    /// <summary>The bounds of a request that gives none.</summary>
    public static readonly DateTime NoStart = DateTime.MinValue;

    /// <inheritdoc cref="NoStart"/>
    public static readonly DateTime NoEnd = DateTime.MaxValue;

    private static readonly string[] Common = ["from", "to", "domain", "format"];
    private static readonly long Latest = UnixTime.Of(new DateTime(9999, 1, 1, 0, 0, 0, DateTimeKind.Utc)).Seconds;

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
        var from = Time(parameters, "from", zone) ?? NoStart;
        var to = Time(parameters, "to", zone) ?? NoEnd;
        if (to <= from)
        {
            throw new InputException("'to' must be later than 'from', since it is excluded. For a day, give the next.");
        }

        string[] named = [.. parameters["domain"].OfType<string>().Where(domain => domain != "").Distinct()];
        string[] domains = named.Length > 0 ? named : [defaultDomain];
        return new(
            new(view.Name, from, to, domains.Contains(EveryDomain) ? null : domains),
            AsCsv: Chooses("format", "csv", usual: "json"),
            KeepsGaps: Chooses("gaps", "keep", usual: "skip"));

        bool Chooses(string name, string choice, string usual)
        {
            var given = parameters[name].ToString();
            return given == "" || given == usual || given == choice
                ? given == choice
                : throw new InputException($"'{name}' is {UserText.Quote(given)}. Give {usual} or {choice}.");
        }
    }

    /// <summary>In UTC, or null if the parameter is absent. It is written as a flag's time is.</summary>
    /// <exception cref="InputException">It is malformed.</exception>
    public static DateTime? Time(IQueryCollection parameters, string name, DisplayZone zone)
    {
        var given = parameters[name].ToString();
        if (given == "")
        {
            return null;
        }

        // The plus of an offset arrives as a space, unless the client escaped it.
        var space = given.LastIndexOf(' ');
        var isRead = StampScanner.TryRead(given, out var stamp)
            || (space >= 0 && StampScanner.TryRead($"{given[..space]}+{given[(space + 1)..]}", out stamp));
        if (isRead && stamp.Order != DateOrder.Open)
        {
            // A bound in the year 9999 can only mean "all", and its zone could carry it beyond the calendar.
            var time = DateTime.UnixEpoch.AddSeconds(Math.Min(stamp.Seconds, Latest));
            return stamp.Kind == StampKind.Local ? zone.ToUtc(time) : time;
        }

        throw new InputException(
            $"'{name}' is {UserText.Quote(given)}, which is not a time. "
            + "Write it like 2013-07-01 or 2013-07-01T18:00, in the survey's zone, or like 2013-07-01T17:00:00Z.");
    }
}
