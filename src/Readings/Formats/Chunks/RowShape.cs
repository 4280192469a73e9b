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
        List<ColumnRun> runs = [];
        for (var column = 0; column < Width; column++)
        {
            if (column < table.Header.Length && Array.IndexOf(others, column) < 0)
            {
                continue;
            }

            if (runs is [.., var last] && last.End == column)
            {
                runs[^1] = last with { End = column + 1 };
            }
            else
            {
                runs.Add(new(column, column + 1));
            }
        }

        Pattern = [.. runs];
    }

    public char Separator { get; }

    public int Width { get; }

    public int Meter { get; }

    public int Value { get; }

    /// <summary>The name of the meter's column, which in a row marks another header.</summary>
    public byte[] MeterName { get; }

    /// <summary>The columns whose text makes a row's <see cref="RowPattern"/>. There is at least one run.</summary>
    public ColumnRun[] Pattern { get; }
}

/// <summary>Neighbouring columns, up to but not including the end.</summary>
internal sealed record ColumnRun(int Start, int End);
