using Microsoft.Win32.SafeHandles;

namespace StreamSurvey.Readings;

/// <summary>The whole lines that start in one stretch of a file, and what a scan found in each. It is reused.</summary>
internal sealed class Chunk(int stretch)
{
    /// <summary>How far the last line may reach beyond the stretch.</summary>
    private const int Overhang = 4096;

    public byte[] Bytes { get; } = new byte[1 + stretch + Overhang + CellEnds.Padding];

    /// <summary>Where its first line starts in <see cref="Bytes"/>.</summary>
    public int Start { get; private set; }

    /// <summary>Just after its last line's line feed.</summary>
    public int End { get; private set; }

    /// <summary>Whether the text after it must be read in the plain way, so that no later chunk counts.</summary>
    public bool IsLast { get; private set; }

    /// <summary>One for each line, up to <see cref="Count"/>.</summary>
    public ScannedRow[] Rows { get; set; } = [];

    public int Count { get; set; }

    /// <summary>The decimal marks that its rows' values were read with.</summary>
    public DecimalMarks Marks { get; set; }

    /// <summary>Reads the lines that start in the stretch from an offset, which is above 0.</summary>
    public void Load(SafeFileHandle file, long offset)
    {
        // The byte before the stretch shows whether a line starts with it.
        var bytes = Bytes.AsSpan(0, Fill(file, offset - 1));
        var lastBreak = bytes.Length > stretch ? bytes[stretch..].IndexOf((byte)'\n') : -1;
        Start = bytes.IndexOf((byte)'\n') + 1;
        IsLast = lastBreak < 0;
        End = (IsLast ? bytes.LastIndexOf((byte)'\n') : stretch + lastBreak) + 1;
    }

    /// <summary>Gives up the line that holds a byte, and all after it.</summary>
    public void StopBefore(int index)
    {
        End = Start + Bytes.AsSpan(Start..index).LastIndexOf((byte)'\n') + 1;
        IsLast = true;
    }

    /// <summary>A row's text, without its line ending.</summary>
    public ReadOnlySpan<byte> LineOf(int row) =>
        Bytes.AsSpan(Rows[row].Start..(row + 1 < Count ? Rows[row + 1].Start : End)).TrimEnd("\r\n"u8);

    private int Fill(SafeFileHandle file, long offset)
    {
        var room = Bytes.AsSpan(..^CellEnds.Padding);
        try
        {
            return RandomAccess.Read(file, room, offset);
        }
        catch (IOException)
        {
            // As after a short read, the plain reader takes over. It reports the failure if that lasts.
            return 0;
        }
    }
}

/// <summary>One line of a chunk.</summary>
internal struct ScannedRow
{
    /// <summary>As <see cref="Meter"/>: the row is surely of a meter outside the roster.</summary>
    public const int Unsampled = -1;

    /// <summary>As <see cref="Meter"/>: the scan can say nothing of the row.</summary>
    public const int Unknown = -2;

    /// <summary>Null unless both the meter and the value were read.</summary>
    public RowPattern? Pattern;
    public double Value;

    /// <summary>The meter's place in the roster, or one of the two constants.</summary>
    public int Meter;

    /// <summary>Where the line starts in the chunk's bytes.</summary>
    public int Start;
}
