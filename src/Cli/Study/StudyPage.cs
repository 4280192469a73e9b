using System.Runtime.InteropServices;
using System.Text.Json;
using StreamSurvey.Contracts;
using StreamSurvey.Reports;

namespace StreamSurvey.Cli;

/// <summary>A study as one HTML file, with the tables and the figures of Cardot, Goga and Lardin.</summary>
internal static class StudyPage
{
    public static void Write(StudyReport report, TextWriter output) => output.Write(ReportPage.Assemble(
        "study", ["study.css"], ["format.js", "axis.js", "surface.js", "tables.js"], Data(report)));

    /// <summary>The default encoder escapes '&lt;', so users' text cannot end the element that holds this.</summary>
    private static string Data(StudyReport report)
    {
        var study = new StudyTables(report);
        var data = new
        {
            facts = study.Facts().Select(fact => new { fact.Name, fact.Text }),
            tables = study.Tables(),
            start = report.Start,
            slots = report.Slots,
            intervalSeconds = report.Settings.Grid.IntervalSeconds,
            zone = new DisplayZone(report.Settings.TimeZone).Periods(report.Start, report.End),
            cases =
                from each in report.Cases
                let figures = each.Result.Figures
                where figures is not null
                select new
                {
                    title = study.Title(each),
                    band = each.Result.Bands is [var first, ..]
                        ? $"{Figures.Percent(first.Confidence)} {SettingName.Of(first.Band)} band"
                        : null,
                    figures.TrueMean,
                    figures.Estimate.Mean,
                    figures.Estimate.Lower,
                    figures.Estimate.Upper,
                    estimatedVariance = figures.Estimate.StandardError.Select(error => error * error),
                    figures.EmpiricalVariance,
                    figures.HajekVariance,
                    figures.SurfaceStep,
                    approximationError = Packed(figures.ApproximationError),
                    estimationError = Packed(figures.EstimationError),
                },
        };
        return JsonSerializer.Serialize(data, JsonSerializerOptions.Web);
    }

    /// <summary>A symmetric matrix's lower triangle, row by row, as the bytes of 32-bit floats.</summary>
    private static byte[] Packed(IReadOnlyList<IReadOnlyList<double>> surface)
    {
        float[] triangle = [.. surface.SelectMany((row, index) => row.Take(index + 1)).Select(value => (float)value)];
        return MemoryMarshal.AsBytes(triangle.AsSpan()).ToArray();
    }
}
