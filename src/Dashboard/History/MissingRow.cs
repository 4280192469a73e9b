using System.Text.Json;
using StreamSurvey.Contracts;
using StreamSurvey.Reports;

namespace StreamSurvey.Dashboard;

/// <summary>A slot or period with no estimate. It is written with a message's fields, and no figure in any.</summary>
/// <param name="Survey">The survey's name.</param>
/// <param name="Domain">The domain's.</param>
/// <param name="Period">The kind of period, or null for a slot.</param>
/// <param name="Start">In UTC.</param>
/// <param name="End">In UTC, and excluded.</param>
internal sealed record MissingRow(string Survey, string Domain, string? Period, DateTime Start, DateTime End) : IRow
{
    private static readonly string[] SlotFields = MessageCsv.SlotHeader.TrimEnd().Split(',');
    private static readonly string[] PeriodFields = MessageCsv.PeriodHeader.TrimEnd().Split(',');

    public long Revision => 0;

    public bool Final => false;

    public bool Retracted => false;

    private string[] Fields => Period is null ? SlotFields : PeriodFields;

    public string ToCsv() => string.Join(',', Fields.Select(name => ValueOf(name) switch
    {
        string text => CsvCell.Text(text),
        DateTime time => CsvCell.Time(time),
        int number => CsvCell.Number(number),
        bool => "false",
        _ => "",
    })) + "\n";

    public void WriteTo(Utf8JsonWriter json)
    {
        json.WriteStartObject();
        foreach (var name in Fields)
        {
            switch (ValueOf(name))
            {
                case string text:
                    json.WriteString(name, text);
                    break;
                case DateTime time:
                    json.WriteString(name, time);
                    break;
                case int number:
                    json.WriteNumber(name, number);
                    break;
                case bool flag:
                    json.WriteBoolean(name, flag);
                    break;
                default:
                    json.WriteNull(name);
                    break;
            }
        }

        json.WriteEndObject();
        json.Flush();
    }

    private object? ValueOf(string name) => name switch
    {
        "schemaVersion" => MessageJson.SchemaVersion,
        "survey" => Survey,
        "domain" => Domain,
        "period" => Period,
        "time" or "start" => Start,
        "end" => End,
        "intervalSeconds" => (int)(End - Start).TotalSeconds,
        "slots" => 0,
        "complete" or "final" => false,
        _ => null,
    };
}
