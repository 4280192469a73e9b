using System.Text.Json;
using System.Text.Json.Serialization;
using StreamSurvey.Contracts;

namespace StreamSurvey.Reports;

/// <summary>All that the page draws. Private to the page, which comes from the same build.</summary>
/// <param name="Surveys">For the picker.</param>
/// <param name="Survey">The one shown; null if there is none.</param>
/// <param name="Domains">Every domain in a report; in a stream, the chosen one and then those compared.</param>
/// <param name="Alerts">Those of every domain, so that none hides behind the picker.</param>
/// <param name="Rules">How many rules are being watched.</param>
/// <param name="Zone">The survey's offsets from UTC, over every time shown.</param>
internal sealed record PageData(
    IReadOnlyList<SurveySummary> Surveys,
    SurveySummary? Survey,
    IReadOnlyList<DomainView> Domains,
    IReadOnlyList<AlertMessage> Alerts,
    int Rules,
    IReadOnlyList<ZonePeriod> Zone)
{
    /// <summary>The page has this many colours for the domains that it compares with the chosen one.</summary>
    private const int MostCompared = 5;

    /// <summary>Those of the domains on show, in every wave.</summary>
    public IReadOnlyList<DomainPopulation> Populations { get; init; } = [];

    /// <summary>The silent meters as CSV. Only a report carries them, since it has no server to ask.</summary>
    public string? SilentCsv { get; init; }

    public static PageData ForReport(SurveyView view) => Of([view], view, view.Domains) with
    {
        SilentCsv = view.Panel is { } panel && panel.Silent.Count + panel.SetAside.Count > 0
            ? CsvReport.SilentMeters(view.Name, panel)
            : null,
    };

    /// <summary>
    /// With no name, it is the first survey that has figures. A survey or a domain that is unknown is left out, and no
    /// other takes its place.
    /// </summary>
    public static PageData ForStream(
        IReadOnlyList<SurveyView> surveys, string? survey, string? domain, IEnumerable<string?> compared)
    {
        var view = survey is null
            ? surveys.OrderBy(view => view.Domains.Count == 0).FirstOrDefault()
            : surveys.FirstOrDefault(view => view.Name == survey);
        if (view is null)
        {
            return new([.. surveys.Select(SurveySummary.Of)], null, [], [], 0, []);
        }

        var known = compared.Where(name => name is not null && view.FindDomain(name) is not null);
        return Of(surveys, view, [.. ShownDomains(domain, known).Select(view.FindDomain).OfType<DomainView>()]);
    }

    /// <summary>The chosen domain, and then as many of those compared with it as the page can draw.</summary>
    public static IReadOnlyList<string> ShownDomains(string? chosen, IEnumerable<string?> compared) =>
        [.. compared.OfType<string>().Prepend(chosen ?? DomainDefinition.All).Distinct().Take(1 + MostCompared)];

    public string ToJson() => JsonSerializer.Serialize(this, PageJson.Default.PageData);

    private static PageData Of(IReadOnlyList<SurveyView> surveys, SurveyView view, IReadOnlyList<DomainView> domains)
    {
        DateTime[] times =
        [
            .. domains.SelectMany(domain => new[] { domain.Band.Start, domain.Band.End }),
            .. view.Alerts.SelectMany(alert => new[] { alert.Time, alert.Since ?? alert.Time }),
        ];
        var zone = times.Length == 0 ? [] : new DisplayZone(view.TimeZone).Periods(times.Min(), times.Max());
        return new(
            [.. surveys.Select(SurveySummary.Of)],
            SurveySummary.Of(view),
            domains,
            view.Alerts,
            view.Rules.Count,
            zone)
        {
            Populations = [.. domains.SelectMany(domain => view.PopulationsOf(domain.Band.Domain))],
        };
    }
}

/// <summary>The default encoder escapes angle brackets, so this JSON is also safe inside a script element.</summary>
[JsonSourceGenerationOptions(PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase)]
[JsonSerializable(typeof(PageData))]
[JsonSerializable(typeof(PastData))]
internal sealed partial class PageJson : JsonSerializerContext;
