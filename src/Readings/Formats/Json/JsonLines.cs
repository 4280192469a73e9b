using System.Text;
using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>
/// A message on each line: a JSON reading, or an array of them. The first reading's keys are the header.
/// </summary>
internal sealed class JsonLines(TextFile file, FileIntake intake)
{
    private readonly NumberReader _numbers = new(intake.Settings.Input.DecimalMark, pointIsUsual: true);
    private byte[] _bytes = [];
    private JsonDrafts? _drafts;
    private string? _unknownKeys;

    /// <summary>The file's one meter, or -1 if that is not sampled; null where each reading names its own.</summary>
    private int? _fileMeter;
    private string _timeKey = "";
    private string[] _labelKeys = [];

    public void Read()
    {
        ReadOnlySpan<char> line;
        while (file.TryReadLine(out line) && line.Trim().Trim('\uFEFF').IsEmpty)
        {
        }

        if (line.Trim("\uFEFF \t[{").IsEmpty)
        {
            intake.Report.LacksHeader = true;
            throw new InputException(
                $"{file.Name}, line {file.Line}: JSON Lines needs each reading, or each array of them, on one line. "
                + "Convert the file first, as with jq -c.");
        }

        do
        {
            ReadLine(line);
        }
        while (_fileMeter is not < 0 && file.TryReadLine(out line));

        if (_drafts is null && _unknownKeys is not null)
        {
            intake.Report.LacksHeader = true;
            throw new InputException(
                $"{file.Name}: no line has a meter, a time and a value. The first has {_unknownKeys}. "
                + "Name the fields in input.meter, input.time and input.value.");
        }

        intake.Settle(_numbers);
    }

    private void ReadLine(ReadOnlySpan<char> line)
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

    private void ReadObject(ReadOnlySpan<byte> json)
    {
        if (_drafts is null && Detect(json) is { } unknown)
        {
            intake.Report.SetAside(unknown, file.Line, default);
            return;
        }

        var fields = _drafts!.Fields;
        var fault = fields.Scan(json);
        if (fault is null && _fileMeter is null)
        {
            fault = fields.Has(Field.Meter) ? null : Fault.NoMeterField;
            fault ??= fields.Meter(json).IsEmpty ? Fault.InvalidMeter : null;
        }

        if (fault is not null)
        {
            intake.Report.SetAside(fault, file.Line, fields.Text(json, fault.Field));
        }
        else if ((_fileMeter ?? intake.FindMeter(fields.Text(json, Field.Meter))) is >= 0 and var meter)
        {
            AddDrafts(json, _drafts, meter);
        }
    }

    private void AddDrafts(ReadOnlySpan<byte> json, JsonDrafts drafts, int meter)
    {
        var probedRow = _labelKeys.Length > 0 && intake.Probe?.Wants(meter) == true ? Probe(json) : 0;
        for (var index = 0; index < drafts.Count; index++)
        {
            var fault = drafts.Read(json, index, meter, out var draft);
            if (fault is not null)
            {
                intake.Report.SetAside(fault, file.Line, drafts.Fields.Text(json, fault.Field));
            }

            if (fault is null || draft.Status == ReadingStatus.Rejected)
            {
                draft.Line = file.Line;
                draft.ProbedRow = probedRow;
                intake.Add(draft);
            }
        }
    }

    private int Probe(ReadOnlySpan<byte> json)
    {
        var values = JsonDrafts.Flatten(json);
        var cells = Array.ConvertAll(_labelKeys, key => values.Find(value => value.Path == key)?.Text ?? "");
        return intake.Probe!.Keep(_timeKey, _labelKeys, cells);
    }

    private Fault? Detect(ReadOnlySpan<byte> json)
    {
        var values = JsonDrafts.Flatten(json);
        var header = new Header([.. values.Select(value => value.Path)], [], intake) { IsSparse = true };
        var fault = header switch
        {
            { Cells: [] } => Fault.InvalidJson,
            { HasMeter: false } => Fault.NoMeterField,
            { Time: [] } => Fault.NoTimeField,
            { Value: [] } => Fault.NoValueField,
            _ => null,
        };
        if (fault is null)
        {
            Adopt(header, [.. values.Select(value => value.Text)]);
        }

        _unknownKeys ??= values.Count > 0 ? UserText.Some(header.Cells, 8) : null;
        return fault;
    }

    /// <summary>Settles the keys as a table's columns are settled.</summary>
    private void Adopt(Header header, string[] firstRow)
    {
        var meter = header.Single(header.Meter, "meter");
        var value = header.ValuesAreChannels ? ColumnNames.Absent : header.Single(header.Value, "value");
        var times = new TimeColumns(header, header.Single(header.Time, "time"), firstRow);
        var optional = new OptionalColumns(header, [meter, .. times.All, .. header.Value], value, firstRow);
        string? KeyOf(int column) => column < 0 ? null : header.Cells[column];

        _timeKey = header.Cells[times.Time];
        _labelKeys = Array.ConvertAll(optional.Labels, column => header.Cells[column]);
        var names = new JsonNames(header.Input with
        {
            Meter = KeyOf(meter),
            Time = KeyOf(times.Date) ?? _timeKey,
            TimeOfDay = times.Date < 0 ? null : _timeKey,
            Value = KeyOf(value),
        });

        // The other optional parts are found in each reading, as a message's are.
        FieldColumn[] found =
        [
            .. optional.All.Where(part => part.Field is Field.Channel or Field.Status),
            new(Field.OtherTime, times.OtherTime),
            new(Field.OtherDate, times.OtherDate),
        ];
        foreach (var (field, column) in Array.FindAll(found, key => key.Column >= 0))
        {
            names.Keys.Add(new JsonKey(header.Cells[column], field));
        }

        _drafts = new JsonDrafts(new JsonFields(names), intake.Rules, _numbers)
        {
            StatedUnit = optional.StatedUnit,
            Edge = times.Edge,
        };

        var shown = UserText.Some(new[] { KeyOf(meter), KeyOf(times.Date), _timeKey, KeyOf(value) }.OfType<string>());
        var endStamps = intake.Rules.EndStamps || times.Edge == StampEdge.End;
        header.Report($"JSON Lines ({shown})", optional.FirstUnit, times.Span, endStamps);
        _fileMeter = header.MeterIsOutside ? FileMeter.Of(header) : null;
    }
}
