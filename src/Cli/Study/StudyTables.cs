using System.Globalization;
using StreamSurvey.Contracts;
using StreamSurvey.Reports;
using StreamSurvey.Statistics;

namespace StreamSurvey.Cli;

/// <summary>A table of a study, ready to print.</summary>
/// <param name="Title">Its heading.</param>
/// <param name="Note">How to read it.</param>
/// <param name="Header">The columns' names.</param>
/// <param name="Labels">How many leading columns name the row; the others hold figures.</param>
/// <param name="Rows">Each row's cells.</param>
internal sealed record StudyTable(string Title, string Note, string[] Header, int Labels, string[][] Rows);

/// <summary>The words and figures that the terminal and the page share.</summary>
internal sealed class StudyTables(StudyReport report)
{
    /// <summary>A band is marked as short when it misses its level by more than this many Monte Carlo errors.</summary>
    private const double ShortfallErrors = 3;

    private readonly bool _hasLoss = report.Cases.Any(each => each.Loss != StudyCase.NoLoss);
    private readonly bool _hasDomains = report.Cases.Any(each => each.Domain != DomainDefinition.All);

    public IEnumerable<(string Name, string Text)> Facts()
    {
        var settings = report.Settings;
        var zone = new DisplayZone(report.Settings.TimeZone);
        var dropped = report.DroppedMeters > 0
            ? $", without {Figures.Count(report.DroppedMeters)} of the frame that have gaps"
            : "";
        var period = $"{Figures.Time(zone.ToLocal(report.Start))} to {Figures.Time(zone.ToLocal(report.End))}";
        var slots = $"{Figures.Count(report.Slots)} slots of {Figures.Span(settings.Grid.IntervalSeconds)}";
        yield return ("Population", $"{Figures.Count(report.PopulationSize)} meters{dropped}");
        yield return ("Window", $"{period} ({zone.Name}), {slots}");
        yield return ("Design", report.Design.Description);
        yield return ("Estimator", string.Join(", ", EstimatorFacts()));
        yield return ("Draws", $"{Figures.Count(report.Draws)} for each row, from seed {report.Design.Seed}");
        foreach (var each in report.Cases.Where(each => each.Result.IncompleteDraws > 0))
        {
            var incomplete = $"{Figures.Count(each.Result.IncompleteDraws)} samples left a slot with no estimate"
                + (report.Calibration is null ? "" : " or could not be calibrated");
            yield return ("Warning", $"{Title(each)}: {incomplete}, and count as misses");
        }
    }

    public IEnumerable<StudyTable> Tables() => new[]
    {
        Table(
            "Coverage of the simultaneous band",
            "Held: the samples whose band held the true mean in every slot, with the Monte Carlo standard error; "
            + "! marks a clear shortfall. Too low, too high: where the band missed. "
            + "Half-width: as a share of the mean. Total held: the interval for the window's energy.",
            ["Band", "Level", "Held", "Too low", "Too high", "Half-width", "Total held"],
            each => each.Result.Bands.Select(CoverageCells),
            labels: 1),
        Table(
            "Precision of the mean",
            "The last column is the share of slots whose estimate was within ±10% of the truth in at least 90% of the "
            + "samples.",
            ["d(π)", "Bias", "Standard error", "Slots within ±10% at 90%"],
            each => [PrecisionCells(each)]),
        Table(
            "Errors of the variance estimator",
            "Table 1 of Cardot, Goga and Lardin. R is a sample's squared relative error against the empirical "
            + "variance, averaged over the slots. RMSE is the mean of R, and RB² the part of it that is bias. "
            + "Monte Carlo noise adds about 2 / draws to each.",
            ["RMSE", "RB²", "R: 5%", "25%", "median", "75%", "95%"],
            each => VarianceErrorRows(each.Result)),
        Table(
            "Error where the readings were lost",
            "The root mean squared error of the mean over the lost span, and over the whole window.",
            ["Lost span", "Window"],
            each => each.Result.LostSpanRmse is { } lost
                ? [[Percent(lost, 2), Percent(each.Result.RelativeRmse, 2)]]
                : []),
        Table(
            "Use of the census",
            "Used: the slots whose estimate it narrowed. Doubted: the samples that contradicted it in any slot.",
            ["Used", "Doubted"],
            each => report.Settings.Census is null
                ? []
                : [[Percent(each.Result.CensusSlots), Percent(Warned(each, WarningCodes.CensusContradicted))]]),
        Table(
            "Missing meters with habits of their own",
            "The samples whose band warned that the missing meters' past differs from the respondents'.",
            ["Warned"],
            each => Warned(each, WarningCodes.MissingMetersDiffer) is > 0 and var share ? [[Percent(share)]] : []),
        Table(
            "The robust mean beside the plain one",
            "RMSE is the root mean squared error, as a share of the mean.",
            ["Plain bias", "Plain RMSE", "Robust bias", "Robust RMSE"],
            RobustRows),
        Table(
            "Errors of the winsorised variance",
            "Table 1 again, for the variance of the clipped values against the empirical variance of the robust mean.",
            ["RMSE", "RB²", "R: 5%", "25%", "median", "75%", "95%"],
            each => VarianceErrorRows(each.Result.Robust)),
    }.Where(table => table.Rows.Length > 0);

    public string Title(StudyCase each) => string.Join(", ", ["n = " + Key(each)[0], .. Key(each)[1..]]);

    private static string[] CoverageCells(BandCoverage band)
    {
        var isShort = band.Confidence - band.Coverage > ShortfallErrors * band.MonteCarloError;
        return
        [
            SettingName.Of(band.Band),
            Fixed(100 * band.Confidence, "0.###") + "%",
            $"{(isShort ? "! " : "")}{Percent(band.Coverage)} ± {Fixed(100 * band.MonteCarloError, "F1")}",
            Percent(band.TooLow),
            Percent(band.TooHigh),
            Percent(band.RelativeHalfWidth),
            Percent(band.TotalCoverage),
        ];
    }

    private static string[] PrecisionCells(StudyCase each) =>
    [
        Fixed(each.DPi, "N1"),
        Percent(each.Result.RelativeBias, 2),
        Percent(each.Result.RelativeStandardError, 2),
        Figures.Percent(each.Result.PreciseSlots),
    ];

    /// <summary>One row, or none where the study did not measure the variance estimator.</summary>
    private static IEnumerable<string[]> VarianceErrorRows(StudyResult? result)
    {
        if (result?.VarianceErrors is { } errors)
        {
            double[] figures = [errors.Rmse, errors.SquaredBias, .. errors.Quantiles];
            yield return Array.ConvertAll(figures, figure => Fixed(figure, "F4"));
        }
    }

    private static IEnumerable<string[]> RobustRows(StudyCase each)
    {
        if (each.Result is { Robust: { } robust } plain)
        {
            double?[] shares = [plain.RelativeBias, plain.RelativeRmse, robust.RelativeBias, robust.RelativeRmse];
            yield return Array.ConvertAll(shares, share => Percent(share, 2));
        }
    }

    private static double Warned(StudyCase each, string code) => each.Result.Warned.GetValueOrDefault(code);

    private static string Fixed(double value, string format) => value.ToString(format, CultureInfo.InvariantCulture);

    /// <summary>Adding zero turns −0 into 0.</summary>
    private static string Percent(double? share, int decimals = 1) =>
        share is { } known ? Fixed(Math.Round(100 * known, decimals) + 0.0, $"F{decimals}") + "%" : "-";

    private IEnumerable<string> EstimatorFacts()
    {
        var settings = report.Settings;
        yield return $"{SettingName.Of(settings.Variance)} variance";
        if (report.Cases.Any(each => each.Result.Bands.Count > 0))
        {
            yield return $"{Figures.Count(settings.Replicates)} replicates";
        }

        if (_hasLoss)
        {
            yield return settings.MaxGap < settings.Interval
                ? "no interpolation"
                : $"gaps of up to {Figures.Span((int)settings.MaxGap.TotalSeconds)} interpolated";
            yield return settings.Fill == FillMethod.History ? "filled from history" : "filled by size";
        }

        if (settings.Census is { } census)
        {
            var error = report.CensusError == 0 ? "" : $" and off by {Percent(report.CensusError)}";
            yield return $"a census {Figures.Span((int)census.Delay.TotalSeconds)} late{error}";
        }

        if (report.Calibration is { } calibration)
        {
            yield return calibration;
        }

        if (report.DomainTotalsUnknown)
        {
            yield return "domains' totals unknown";
        }
    }

    private string[] Key(StudyCase each) =>
        Key(Figures.Count(each.SampleSize), each.Loss == StudyCase.NoLoss ? "no loss" : each.Loss, each.Domain);

    private string[] Key(string n, string loss, string domain)
    {
        string?[] cells = [n, _hasLoss ? loss : null, _hasDomains ? domain : null];
        return [.. cells.OfType<string>()];
    }

    private StudyTable Table(
        string title, string note, string[] columns, Func<StudyCase, IEnumerable<string[]>> rows, int labels = 0)
    {
        var key = Key("n", "Loss", "Domain");
        return new StudyTable(
            title, note, [.. key, .. columns], key.Length + labels,
            [.. report.Cases.SelectMany(rows, (each, row) => (string[])[.. Key(each), .. row])]);
    }
}
