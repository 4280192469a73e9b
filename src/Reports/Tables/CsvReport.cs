using System.Text;
using StreamSurvey.Contracts;
using static StreamSurvey.Reports.CsvCell;

namespace StreamSurvey.Reports;

/// <summary>CSV with UTC times, numbers that read back exactly, and an empty cell where there is no estimate.</summary>
internal static class CsvReport
{
    /// <summary>The curves that get a column only if some domain has them.</summary>
    private static readonly (string Name, Func<BandMessage, Curve?> Of)[] Extras =
    [
        ("robustMean", band => band.RobustMean),
        ("census", band => band.Census),
        ("forecast", band => band.Forecast),
        ("expected", band => band.Expected),
    ];

    public static void WriteBands(SurveyView view, TextWriter output)
    {
        var extras = Extras.Where(extra => view.Domains.Any(domain => extra.Of(domain.Band) is not null)).ToList();
        output.Write("survey,domain,time,mean,standardError,lower,upper,responseRate");
        output.Write(string.Concat(extras.Select(extra => $",{extra.Name}")) + "\n");
        foreach (var domain in view.Domains)
        {
            var band = domain.Band;
            var names = $"{Text(band.Survey)},{Text(band.Domain)}";
            for (var slot = 0; slot < band.Mean.Length; slot++)
            {
                output.Write(
                    $"{names},{Time(band.TimeAt(slot))},{Number(band.Mean[slot])},{Number(band.StandardError[slot])},"
                    + $"{Number(band.Lower[slot])},{Number(band.Upper[slot])},{Number(band.ResponseRate[slot])}");
                output.Write(string.Concat(extras.Select(extra => $",{Number(extra.Of(band)?[slot])}")) + "\n");
            }
        }
    }

    public static string AlertHeader => "survey,domain,rule,state,time,revision,message,severity,since,reason\n";

    public static string AlertLine(AlertMessage alert) =>
        $"{Text(alert.Survey)},{Text(alert.Domain)},{Text(alert.Rule)},{Text(alert.State)},{Time(alert.Time)},"
        + $"{Number(alert.Revision)},{Text(alert.Message)},{Text(alert.Severity ?? "")},{Time(alert.Since)},"
        + $"{Text(alert.Reason ?? "")}\n";

    /// <summary>A row for each silent meter, and then for each that is set aside, the heaviest first.</summary>
    public static string SilentMeters(string survey, PanelHealth panel)
    {
        return "survey,wave,meter,lastReading,weight,reason,finding\n"
            + string.Concat(panel.Silent.Select(each => Line(each.Meter, each.LastReading, each.Weight, "silent", "")))
            + string.Concat(panel.SetAside.Select(
                each => Line(each.Meter, each.LastReading, each.Weight, "implausible", each.Finding)));

        string Line(string meter, DateTime? last, double weight, string reason, string finding) =>
            $"{Text(survey)},{Number(panel.Wave)},{Id(meter)},{Time(last)},{Number(weight)},{reason},{Text(finding)}\n";
    }

    /// <summary>A row for the meter that dominates a slot of the last day, if one does.</summary>
    public static string DominantMeter(string survey, PanelHealth panel) =>
        "survey,meter,time,value,varianceShare\n" + (panel.Dominant is { } found
            ? $"{Text(survey)},{Id(found.Meter)},{Time(found.Time)},"
                + $"{Number(found.Value)},{Number(found.VarianceShare)}\n"
            : "");

    /// <summary>A line at a time, with its line feed, because the longest window's matrix runs to 200 MB.</summary>
    public static IEnumerable<string> CovarianceLines(CovarianceView covariance)
    {
        var times = Array.ConvertAll(covariance.Times, time => Time(time));
        yield return string.Join(',', ["time", .. times]) + "\n";

        var line = new StringBuilder();
        for (var row = 0; row < times.Length; row++)
        {
            line.Clear().Append(times[row]);
            for (var column = 0; column < times.Length; column++)
            {
                line.Append(',').Append(Number(covariance.Values[row, column]));
            }

            yield return line.Append('\n').ToString();
        }
    }
}
