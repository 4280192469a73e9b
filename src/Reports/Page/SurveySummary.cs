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
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] IReadOnlyList<string>? RefusedEdit,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] string? Outage,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] IReadOnlyList<string>? Receivers)
{
    public static SurveySummary Of(SurveyView view) => new(
        view.Name,
        view.State.Label,
        view.TimeZone ?? DisplayZone.Utc,
        view.MovedAt?.UtcDateTime,
        view.Domains is [var all, ..] ? all.Band.End : null,
        [.. view.Domains.Select(domain => domain.Band.Domain)],
        view.Alerts.Count(alert => alert.IsFiring),
        view.PanelSummary,
        view.RefusedEdit,
        view.Outage,
        view.FailingReceivers is [] ? null : view.FailingReceivers);
}
