using StreamSurvey.Contracts;
using static StreamSurvey.Reports.CsvCell;

namespace StreamSurvey.Reports;

/// <summary>Slots and periods as CSV, with their messages' fields as columns. Each line ends in a line feed.</summary>
internal static class MessageCsv
{
    public const string SlotHeader = "schemaVersion,survey,domain,time,revision,intervalSeconds,wave,mean,"
        + "standardError,responseRate,confidence,lower,upper,expected,robustMean,final,populationSize,mw,lowerMw,"
        + "upperMw\n";

    public const string PeriodHeader = "schemaVersion,survey,domain,period,start,end,revision,complete,slots,mean,"
        + "standardError,confidence,lower,upper,final,populationSize,responseRate,mwh,lowerMwh,upperMwh\n";

    public static string Line(SlotMessage row) =>
        $"{Number(row.SchemaVersion)},{Text(row.Survey)},{Text(row.Domain)},{Time(row.Time)},{Number(row.Revision)},"
        + $"{Number(row.IntervalSeconds)},{Number(row.Wave)},{Number(row.Mean)},{Number(row.StandardError)},"
        + $"{Number(row.ResponseRate)},{Number(row.Confidence)},{Number(row.Lower)},{Number(row.Upper)},"
        + $"{Number(row.Expected)},{Number(row.RobustMean)},{Flag(row.Final)},{Number(row.PopulationSize)},"
        + $"{Number(row.Mw)},{Number(row.LowerMw)},{Number(row.UpperMw)}\n";

    public static string Line(PeriodMessage row) =>
        $"{Number(row.SchemaVersion)},{Text(row.Survey)},{Text(row.Domain)},{Text(row.Period)},{Time(row.Start)},"
        + $"{Time(row.End)},{Number(row.Revision)},{Flag(row.Complete)},{Number(row.Slots)},"
        + $"{Number(row.Mean)},{Number(row.StandardError)},{Number(row.Confidence)},{Number(row.Lower)},"
        + $"{Number(row.Upper)},{Flag(row.Final)},{Number(row.PopulationSize)},{Number(row.ResponseRate)},"
        + $"{Number(row.Mwh)},{Number(row.LowerMwh)},{Number(row.UpperMwh)}\n";

    private static string Flag(bool value) => value ? "true" : "false";
}
