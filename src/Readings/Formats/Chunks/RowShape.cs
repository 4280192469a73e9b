using System.Text;

namespace StreamSurvey.Readings;

/// <summary>Where the usual row of a table has its cells.</summary>
internal sealed class RowShape
{
    /// <param name="table">Delimited text, at its first row.</param>
    /// <param name="meter">The meter's column.</param>
    /// <param name="value">The value's column.</param>
    /// <param name="others">Every other column that is read.</param>
    public RowShape(Table table, int meter, int value, int[] others)
    {
        Separator = table.Text!.Separator;
        Width = Math.Max(table.Width, table.Header.Length);
        Meter = meter;
        Value = value;
        MeterName = Encoding.UTF8.GetBytes(table.Header[meter]);

        // Text beyond the header sets a row aside, so those cells belong to the pattern too.
        bool IsRead(int column) => column < Width && (column >= table.Header.Length || others.Contains(column));
        var starts = Enumerable.Range(0, Width).Where(column => IsRead(column) && !IsRead(column - 1));
        var ends = Enumerable.Range(1, Width).Where(column => IsRead(column - 1) && !IsRead(column));
        Pattern = [.. starts.Zip(ends)];
    }

    public char Separator { get; }

    public int Width { get; }

    public int Meter { get; }

    public int Value { get; }

    /// <summary>The name of the meter's column, which in a row marks another header.</summary>
    public byte[] MeterName { get; }

    /// <summary>The runs of columns, each up to its end, whose text makes a <see cref="RowPattern"/>.</summary>
    public (int Start, int End)[] Pattern { get; }
}
