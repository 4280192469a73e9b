using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>A row per meter and time, with one value or with a column for each channel.</summary>
internal sealed class RowPerReading(Header header) : TableLayout(header)
{
    private TimeColumns? _times;
    private int _value;

    /// <summary>The wanted channels' columns, where the values are channels.</summary>
    private (int Column, NamedChannel Channel)[]? _channels;

    public static RowPerReading? Match(Header header) =>
        header is { HasMeter: true, Time.Length: > 0, Value.Length: > 0 } ? new RowPerReading(header) : null;

    protected override void Start(Table table, string[] firstRow)
    {
        var meter = Header.Single(Header.Meter, "meter");
        _times = new TimeColumns(Header, Header.Single(Header.Time, "time"), firstRow);
        TimeColumn = _times.Time;
        _value = Header.ValuesAreChannels ? ColumnNames.Absent : Header.Single(Header.Value, "value");
        if (Header.ValuesAreChannels)
        {
            // Columns with a unit are asked about too, so that the feedback lists them as skipped.
            var named = ColumnNames.Where(Header.Cells, name => Unit.InName(name) is not null).Union(Header.Value);
            var channels = named.Select(column => (column, Channel: Rules.Channels.Named(Header.Cells[column])));
            _channels = [.. channels.Where(entry => !entry.Channel.Id.IsSkipped)];
        }

        var optional = Use(meter, [.. _times.All, .. Header.Value], _value, firstRow);
        int[] shown = [meter, _times.Date, _times.Time, _value];
        var names = UserText.Some(shown.Where(column => column >= 0).Select(column => Header.Cells[column]));
        Report($"a row per reading ({names})", optional, _times.Span, Rules.EndStamps || _times.Edge == StampEdge.End);
    }

    protected override bool ReadRow(Table table, NumberReader numbers)
    {
        var meter = MeterOf(table);
        if (meter < 0)
        {
            return PassOver(table);
        }

        if (!TryBegin(table, meter, out var draft) || !TryReadStamp(table, _times!, ref draft))
        {
            return true;
        }

        if (_channels is null)
        {
            Add(table, _value, numbers, ref draft);
            return true;
        }

        foreach (var (column, channel) in _channels)
        {
            var own = draft;
            Rules.Optional.SetChannel(channel, ref own);
            Add(table, column, numbers, ref own);
        }

        return true;
    }
}
