using System.Text.Json.Serialization;
using StreamSurvey.Contracts;

namespace StreamSurvey.Reports;

/// <summary>An entry of <c>/api/surveys</c>. Times are UTC.</summary>
internal sealed record SurveySummary(
    string Name,
    string State,
    string TimeZone,
    DateTime? MovedAt,
    DateTime? End,
    IReadOnlyList<string> Domains,
    int FiringAlerts,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] PanelSummary? Panel,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] IReadOnlyList<string>? RefusedEdit)
{
    public static SurveySummary Of(SurveyView view) => new(
        view.Name,
        view.State.Label,
        view.TimeZone ?? DisplayZone.Utc,
        view.MovedAt?.UtcDateTime,
        view.CurrentDomains is [var all, ..] ? all.Band.End : null,
        [.. view.CurrentDomains.Select(domain => domain.Band.Domain)],
        view.CurrentAlerts.Count(alert => alert.IsFiring),
        view.CurrentPanel is { } panel ? PanelSummary.Of(panel) : null,
        view.RefusedEdit);
}
