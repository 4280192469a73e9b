using StreamSurvey.Contracts;

namespace StreamSurvey.Reports;

/// <summary>
/// The outputs of <c>estimate</c>. None of them loads ASP.NET, and only the HTML reads the chart library.
/// </summary>
internal static class EstimateReports
{
    /// <summary>
    /// Headline figures, a small chart, domains, alerts, warnings and influential meters, for a terminal.
    /// </summary>
    public static void WriteTable(SurveyView view, TextWriter output) => new TableReport(view, output).Write();

    /// <summary>A row per domain and slot.</summary>
    public static void WriteCsv(SurveyView view, TextWriter output) => CsvReport.WriteBands(view, output);

    /// <summary>The dashboard's own view, as one self-contained file.</summary>
    public static void WriteHtml(SurveyView view, TextWriter output) =>
        output.Write(DashboardPage.Render(PageData.ForReport(view)));

    /// <summary>The meters that have been silent for days, as CSV.</summary>
    public static void WriteSilent(string survey, PanelHealth panel, TextWriter output) =>
        output.Write(CsvReport.SilentMeters(survey, panel));

    /// <summary>A square CSV, with the slots' times as its header row and first column.</summary>
    public static void WriteCovariance(CovarianceView covariance, TextWriter output)
    {
        foreach (var line in CsvReport.CovarianceLines(covariance))
        {
            output.Write(line);
        }
    }
}
