namespace StreamSurvey.Contracts;

/// <summary>A <see cref="PanelHealth"/> that counts the silent meters and those set aside, and names none.</summary>
internal sealed record PanelSummary(
    int Wave,
    double AgeDays,
    int SampleSize,
    int Closed,
    int Withdrawn,
    int Silent,
    int SilentDays,
    double SilentWeightShare,
    int SetAside,
    FleetShares? Fleet)
{
    public static PanelSummary Of(PanelHealth panel) => new(
        panel.Wave,
        panel.AgeDays,
        panel.SampleSize,
        panel.Closed,
        panel.Withdrawn,
        panel.Silent.Count,
        PanelHealth.SilentDays,
        panel.SilentWeightShare,
        panel.SetAside.Count,
        panel.Fleet);
}
