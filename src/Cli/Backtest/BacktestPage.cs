using System.Text.Json;
using StreamSurvey.Contracts;
using StreamSurvey.Reports;

namespace StreamSurvey.Cli;

/// <summary>A backtest as one HTML file: each domain's whole span with its alerts marked, and the tables.</summary>
internal sealed class BacktestPage(Survey survey)
{
    private readonly Dictionary<string, Curve> _curves = survey.DomainNames.ToDictionary(
        name => name, name => new Curve(name, [], [], [], [], []));

    /// <summary>Takes the slots in time order.</summary>
    public void Add(SlotMessage row)
    {
        var curve = _curves[row.Domain];
        curve.Slots.Add(survey.Grid.SlotOf(row.Time).Number);
        curve.Mean.Add(Shortened(row.Mean));
        curve.Lower.Add(Shortened(row.Lower));
        curve.Upper.Add(Shortened(row.Upper));
        curve.Expected.Add(Shortened(row.Expected));
    }

    public void Write(BacktestRecord record, BacktestTables tables, TextWriter output)
    {
        var data = new
        {
            facts = tables.Facts().Select(fact => new { fact.Name, fact.Text }),
            tables = tables.Tables(),
            intervalSeconds = survey.Grid.IntervalSeconds,
            confidence = survey.Confidence,
            zone = new DisplayZone(survey.TimeZone).Periods(record.Start!.Value, record.End),
            curves = _curves.Values.Where(curve => curve.Slots.Count > 0),
            alerts = record.Spells().Select(spell => new
            {
                spell.Firing.Domain,
                spell.Firing.Rule,
                spell.Firing.Message,
                Time = spell.Start,
                spell.Until,
            }),
        };

        // The default encoder escapes '<', so users' text cannot end the element that holds the data.
        output.Write(ReportPage.Assemble(
            "backtest",
            ["study.css", "backtest.css"],
            ["format.js", "axis.js", "tables.js"],
            JsonSerializer.Serialize(data, JsonSerializerOptions.Web)));
    }

    /// <summary>Single precision is finer than any chart, and halves the file.</summary>
    private static float? Shortened(double? value) =>
        (float?)value is { } small && float.IsFinite(small) ? small : null;

    private sealed record Curve(
        string Domain,
        List<long> Slots,
        List<float?> Mean,
        List<float?> Lower,
        List<float?> Upper,
        List<float?> Expected);
}
