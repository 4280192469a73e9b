using System.Text.Json;
using StreamSurvey.Contracts;
using StreamSurvey.Statistics;

namespace StreamSurvey.Cli;

/// <summary>
/// A study for programs. Every key is spelled out here, so that renaming a property cannot change the format.
/// </summary>
internal static class StudyJson
{
    private static readonly JsonSerializerOptions Indented = new() { WriteIndented = true };

    public static void Write(StudyReport report, TextWriter output) => output.WriteLine(JsonSerializer.Serialize(
        new
        {
            schemaVersion = MessageJson.SchemaVersion,
            populationSize = report.PopulationSize,
            droppedMeters = report.DroppedMeters,
            start = report.Start,
            end = report.End,
            intervalSeconds = report.Settings.Grid.IntervalSeconds,
            design = SettingName.Of(report.Design.Design),
            floor = report.Design.Floor,
            strata = report.Design.Strata,
            allocation = report.Design.Allocation,
            variance = SettingName.Of(report.Settings.Variance),
            replicates = report.Settings.Replicates,
            maxGapSeconds = report.Settings.MaxGap.TotalSeconds,
            fill = SettingName.Of(report.Settings.Fill),
            censusDelaySeconds = report.Settings.Census?.Delay.TotalSeconds,
            censusError = report.CensusError,
            historySlots = report.HistorySlots,
            calibration = report.Calibration,
            unknownTotals = report.DomainTotalsUnknown,
            draws = report.Draws,
            seed = report.Design.Seed,
            results = report.Cases.Select(Of),
        },
        Indented));

    private static object Of(StudyCase each) => new
    {
        n = each.SampleSize,
        loss = each.Loss,
        domain = each.Domain,
        dPi = each.DPi,
        incompleteDraws = each.Result.IncompleteDraws,
        relativeBias = each.Result.RelativeBias,
        relativeStandardError = each.Result.RelativeStandardError,
        preciseSlots = each.Result.PreciseSlots,
        relativeRmse = each.Result.RelativeRmse,
        lostSpanRmse = each.Result.LostSpanRmse,
        censusSlots = each.Result.CensusSlots,
        warned = each.Result.Warned,
        varianceErrors = Of(each.Result.VarianceErrors),
        robust = each.Result.Robust is not { } robust ? null : new
        {
            relativeBias = robust.RelativeBias,
            relativeStandardError = robust.RelativeStandardError,
            relativeRmse = robust.RelativeRmse,
            varianceErrors = Of(robust.VarianceErrors),
        },
        bands = each.Result.Bands.Select(band => new
        {
            band = SettingName.Of(band.Band),
            confidence = band.Confidence,
            coverage = band.Coverage,
            monteCarloError = band.MonteCarloError,
            tooLow = band.TooLow,
            tooHigh = band.TooHigh,
            halfWidth = band.HalfWidth,
            relativeHalfWidth = band.RelativeHalfWidth,
            totalCoverage = band.TotalCoverage,
        }),
    };

    private static object? Of(VarianceErrors? errors) => errors is null ? null : new
    {
        rmse = errors.Rmse,
        squaredBias = errors.SquaredBias,
        q05 = errors.Quantiles[0],
        q25 = errors.Quantiles[1],
        median = errors.Quantiles[2],
        q75 = errors.Quantiles[3],
        q95 = errors.Quantiles[4],
    };
}
