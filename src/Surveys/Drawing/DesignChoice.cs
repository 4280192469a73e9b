using StreamSurvey.Contracts;
using StreamSurvey.Statistics;
using static System.FormattableString;

namespace StreamSurvey.Surveys;

/// <summary>The options that <c>draw</c> and <c>study</c> share.</summary>
/// <param name="Design">How samples are drawn.</param>
/// <param name="Floor">The least size, as a share of the mean size.</param>
/// <param name="Strata">The frame's column of strata, or null for none.</param>
/// <param name="Allocation">Each stratum's sample size, or null to share n in proportion to size.</param>
/// <param name="Domains">The frame's columns whose values are domains.</param>
/// <param name="Seed">Fixes the samples.</param>
internal sealed record DesignChoice(
    SamplingDesign Design,
    double Floor,
    string? Strata,
    IReadOnlyDictionary<string, int>? Allocation,
    IReadOnlyList<string> Domains,
    long Seed)
{
    /// <summary>The frame's columns that calibration needs, besides the sizes.</summary>
    public IReadOnlyList<string> Auxiliaries { get; init; } = [];

    /// <summary>The totals to write into the survey, or null for none.</summary>
    public TotalsChoice? Totals { get; init; }

    /// <summary>The frame's columns of strata and domains.</summary>
    public IReadOnlyList<string> Groupings => Strata is null ? Domains : [Strata, .. Domains];

    /// <summary>All the columns to read from the frame, besides the sizes.</summary>
    public IReadOnlyList<string> Columns =>
        [.. Groupings, .. Auxiliaries.Union(Totals?.Columns ?? []).Except(Groupings)];

    /// <summary>Like "cube, in proportion to size with a floor of 0.5, stratified by group".</summary>
    public string Description => string.Concat(
        SettingName.Of(Design),
        Design == SamplingDesign.Srs ? "" : Invariant($", in proportion to size with a floor of {Floor}"),
        Design == SamplingDesign.Pareto ? " (pareto's inclusion probabilities are approximate)" : "",
        Strata is null ? "" : $", stratified by {Strata}");
}
