using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>A row per meter and time, with one value or with a column for each channel.</summary>
internal sealed class RowPerReading(Header header) : TableLayout(header)
{
    private TimeColumns? _times;
    private int _meter;
    private int _value;

    /// <summary>The columns that are read besides those two.</summary>
    private int[] _others = [];

    /// <summary>The wanted channels' columns, where the values are channels.</summary>
    private (int Column, NamedChannel Channel)[]? _channels;

    public static RowPerReading? Match(Header header) =>
        header is { HasMeter: true, Time.Length: > 0, Value.Length: > 0 } ? new RowPerReading(header) : null;

    public RowShape ShapeOf(Table table) => new(table, _meter, _value, _others);

    /// <param name="table">At the row.</param>
    /// <param name="numbers">Reads its value.</param>
    /// <param name="draft">Of use only where the row is <see cref="RowOutcome.Added"/>.</param>
    public RowOutcome ReadRow(Table table, NumberReader numbers, out Draft draft)
    {
        var meter = MeterOf(table);
        if (meter < 0)
        {
            draft = default;
            return PassOver(table) ? RowOutcome.Other : RowOutcome.Header;
        }

        if (!TryBegin(table, meter, out draft) || !TryReadStamp(table, _times!, ref draft))
        {
            return RowOutcome.Other;
        }

        if (_channels is null)
        {
            return Add(table, _value, numbers, ref draft) ? RowOutcome.Added : RowOutcome.Other;
        }

        foreach (var (column, channel) in _channels)
        {
            var own = draft;
            Rules.Optional.SetChannel(channel, ref own);
            Add(table, column, numbers, ref own);
        }

        return RowOutcome.Other;
    }

    protected override void Start(Table table, string[] firstRow)
    {
        _meter = Header.Single(Header.Meter, "meter");
        _times = new TimeColumns(Header, Header.Single(Header.Time, "time"), firstRow);
        TimeColumn = _times.Time;
        _value = Header.ValuesAreChannels ? ColumnNames.Absent : Header.Single(Header.Value, "value");
        if (Header.ValuesAreChannels)
        {
            // Columns with a unit are asked about too, so that the feedback lists them as skipped.
            var named = ColumnNames.Where(Header.Cells, name => UnitNames.InName(name) is not null).Union(Header.Value);
            var channels = named.Select(column => (column, Channel: Rules.Channels.Named(Header.Cells[column])));
            _channels = [.. channels.Where(entry => !entry.Channel.Id.IsSkipped)];
        }

        var optional = Use(_meter, [.. _times.All, .. Header.Value], _value, firstRow);
        _others = [.. _times.All, .. Array.ConvertAll(optional.All, part => part.Column)];
        int[] shown = [_meter, _times.Date, _times.Time, _value];
        var names = UserText.Some(shown.Where(column => column >= 0).Select(column => Header.Cells[column]));
        Report($"a row per reading ({names})", optional, _times.Span, Rules.EndStamps || _times.Edge == StampEdge.End);
    }

    protected override bool ReadRow(Table table, NumberReader numbers) =>
        ReadRow(table, numbers, out _) != RowOutcome.Header;

    protected override bool TryReadMany(Table table, NumberReader numbers) =>
        _meter >= 0 && _channels is null && ChunkedRows.TryRead(Intake, this, table, numbers);
}

internal enum RowOutcome
{
    /// <summary>The row is another header, and nothing was done with it.</summary>
    Header,

    /// <summary>It gave one draft, with a number for its value.</summary>
    Added,

    Other,
}
