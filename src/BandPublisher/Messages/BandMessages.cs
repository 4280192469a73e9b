using StreamSurvey.Contracts;
using StreamSurvey.Estimator;

namespace StreamSurvey.BandPublisher;

/// <summary>Puts an estimate into its published form.</summary>
internal static class BandMessages
{
    public static DomainView View(Survey survey, WindowEstimate estimate, DomainEstimate domain, long revision)
    {
        var band = domain.Band;
        var grid = survey.Grid;
        var expected = ExpectedCurve.Of(survey, domain);
        var message = new BandMessage
        {
            Survey = survey.Name,
            Domain = domain.Name,
            Revision = revision,
            Start = grid.StartOf(band.FirstSlot),
            End = grid.StartOf(band.EndSlot),
            IntervalSeconds = grid.IntervalSeconds,
            PopulationSize = (long)Math.Round(band.PopulationSize),
            SampleSize = band.SampleSize,
            Waves = survey.LaterWaves.Count == 0 ? null : [.. estimate.Waves.Select(Describe)],
            Confidence = survey.Confidence,
            Band = SettingName.Of(survey.Band),
            Variance = SettingName.Of(survey.Variance),
            Critical = new(band.CriticalLower, band.CriticalUpper),
            Mean = new(band.Mean),
            StandardError = new(band.StandardError),
            Lower = new(band.Lower),
            Upper = new(band.Upper),
            ResponseRate = domain.ResponseRate as double[] ?? [.. domain.ResponseRate],
            Expected = expected?.ToCurve(),
            LearningUntil = expected?.LearningUntil is { } until ? grid.StartOf(until) : null,
            RobustMean = band.RobustMean is { } robust ? new(robust) : null,
            Census = domain.Census is { } census ? new(census) : null,
            CensusSlots = survey.Census is null ? null : band.CensusSlots,
            Forecast = domain.Forecast is { } forecast ? new(forecast) : null,
            Total = band.Total is { } total ? new(total.Estimate, total.StandardError, total.Lower, total.Upper) : null,
            Peak = band.Peak is { } peak ? new(grid.StartOf(new(peak.Slot)), peak.Mean, peak.Lower, peak.Upper) : null,
            Warnings =
            [
                .. estimate.Warnings,
                .. band.Warnings.Select(warning => new Warning(warning.Code, warning.Message))
                    .Where(warning => !estimate.Warnings.Any(said => Restates(said, warning))),
            ],
        };
        return new(message, new(domain.LastWeek), Math.Min(domain.Due.ProvisionalSlots, band.Mean.Count))
        {
            Newest = SlotRows.RowOf(survey, band.EndSlot - 1, estimate, domain, expected),
        };
    }

    /// <summary>The loader gives the library's doubts about weights first, with their wave and key in front.</summary>
    private static bool Restates(Warning said, Warning warning) =>
        said.Code == warning.Code && said.Message.EndsWith(warning.Message, StringComparison.Ordinal);

    private static BandWave Describe(WaveTerm term) => new(
        term.Number,
        term.Number == 1 ? null : term.Wave.From.ToDateTime(),
        term.Wave.PopulationSize,
        term.Wave.Sample.Count);
}
