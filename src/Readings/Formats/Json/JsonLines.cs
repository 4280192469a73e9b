using System.Text;
using System.Text.Json;
using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>A message on each line: one JSON reading, or an array of them. The first reading's keys serve as the header.</summary>
internal sealed class JsonLines(TextFile file, FileIntake intake)
{
    private readonly NumberReader _numbers = new(intake.Settings.Input.DecimalMark, pointIsUsual: true);
    private byte[] _bytes = [];
    private JsonFields? _fields;
    private Unit _unit;
    private string? _unknownKeys;

    public void Read()
    {
        ReadOnlySpan<char> line;
        while (file.TryReadLine(out line) && line.Trim().Trim('\uFEFF').IsEmpty)
        {
        }

        if (line.Trim("\uFEFF \t[{").IsEmpty)
        {
            throw new InputException($"{file.Name}, line {file.Line}: JSON Lines needs each reading, or each array of them, on one line. "
                + "Convert the file first, as with jq -c.");
        }

        do
        {
            _bytes = _bytes.Length < 3 * line.Length ? new byte[4 * line.Length] : _bytes;
            var text = _bytes.AsSpan(0, Encoding.UTF8.GetBytes(line.TrimEnd().TrimEnd(','), _bytes));
            var (start, end) = JsonElements.Trim(text);
            var json = text[start..end];
            if (json is [(byte)'[', ..])
            {
                for (var elements = new JsonElements(json); elements.MoveNext();)
                {
                    ReadObject(json[elements.Current.Start..elements.Current.End]);
                }
            }
            else if (!json.IsEmpty)
            {
                ReadObject(json);
            }
        }
        while (file.TryReadLine(out line));

        if (_fields is null && _unknownKeys is not null)
        {
            throw new InputException($"{file.Name}: no line has a meter, a time and a value. The first has {_unknownKeys}. "
                + "Name the fields in input.meter, input.time and input.value.");
        }

        intake.Settle(_numbers);
    }

    /// <summary>The paths of an object's values, with dots between nested keys.</summary>
    private static string[] KeysOf(ReadOnlySpan<byte> json)
    {
        static IEnumerable<string> Paths(JsonElement parent) => parent.EnumerateObject().SelectMany(child =>
            child.Value.ValueKind == JsonValueKind.Object ? Paths(child.Value).Select(path => $"{child.Name}.{path}") : [child.Name]);
        try
        {
            return [.. Paths(JsonElement.Parse(json)).Distinct()];
        }
        catch (Exception failure) when (failure is JsonException or InvalidOperationException)
        {
            return [];
        }
    }

    private void ReadObject(ReadOnlySpan<byte> json)
    {
        if (_fields is null && Detect(json) is { } unknown)
        {
            intake.Report.SetAside(unknown, file.Line, default);
            return;
        }

        var fault = _fields!.Scan(json)
            ?? (!_fields.Has(Field.Meter) ? Fault.NoMeterField : _fields.Meter(json).IsEmpty ? Fault.InvalidMeter : null);
        if (fault is null)
        {
            var id = _fields.Text(json, Field.Meter);
            var draft = new Draft { Meter = intake.Meters.Find(id), Line = file.Line, Unit = _unit };
            if (draft.Meter < 0)
            {
                intake.Report.Unsampled(id);
            }
            else if ((fault = _fields.Read(json, intake.Rules, _numbers, ref draft)) is null)
            {
                intake.Add(draft);
            }
        }

        if (fault is not null)
        {
            intake.Report.SetAside(fault, file.Line, _fields.Text(json, fault.Field));
        }
    }

    private Fault? Detect(ReadOnlySpan<byte> json)
    {
        var header = new Header(KeysOf(json), intake);
        if (header is not { Meter.Length: > 0, Time.Length: > 0, Value.Length: > 0 })
        {
            _unknownKeys ??= header.Cells.Length > 0 ? UserText.Some(header.Cells, 8) : null;
            return header.Cells.Length == 0 ? Fault.InvalidJson
                : header.Meter.Length == 0 ? Fault.NoMeterField
                : header.Time.Length == 0 ? Fault.NoTimeField
                : Fault.NoValueField;
        }

        var value = header.Single(header.Value, "value");
        string[] names =
            [header.Cells[header.Single(header.Meter, "meter")], header.Cells[header.Single(header.Time, "time")], header.Cells[value]];
        _fields = new JsonFields(new InputSettings { Meter = names[0], Time = names[1], Value = names[2] });
        _unit = header.UnitOf(value);
        header.Report($"JSON Lines ({UserText.Some(names)})", _unit.ToString(), intake.Rules.Seconds, intake.Rules.EndStamps);
        return null;
    }
}
