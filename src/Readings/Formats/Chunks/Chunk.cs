using System.Runtime.CompilerServices;
using Microsoft.Win32.SafeHandles;

namespace StreamSurvey.Readings;

/// <summary>The whole lines that start in one stretch of a file, and what a scan found in each. It is reused.</summary>
internal sealed class Chunk(int stretch)
{
    /// <summary>In <see cref="Meters"/>: the row is surely of a meter outside the roster.</summary>
    public const int Unsampled = -1;

    /// <summary>In <see cref="Meters"/>: the scan can say nothing of the row.</summary>
    public const int Unknown = -2;

    /// <summary>How far the last line may reach beyond the stretch.</summary>
    private const int Overhang = 4096;

    private PatternRun[] _runs = [];
    private int _runCount;

    public byte[] Bytes { get; } = new byte[1 + stretch + Overhang + CellEnds.Padding];

    /// <summary>Where its first line starts in <see cref="Bytes"/>.</summary>
    public int Start { get; private set; }

    /// <summary>Just after its last line's line feed.</summary>
    public int End { get; private set; }

    /// <summary>Whether the text after it must be read in the plain way, so that no later chunk counts.</summary>
    public bool IsLast { get; private set; }

    /// <summary>The number of its lines, each of which is a row.</summary>
    public int Count { get; private set; }

    /// <summary>Where each row starts in <see cref="Bytes"/>, and then <see cref="End"/>.</summary>
    public int[] Starts { get; } = GC.AllocateUninitializedArray<int>(stretch + Overhang + 1);

    /// <summary>Each row's place in the roster, or one of the two constants.</summary>
    public int[] Meters { get; private set; } = [];

    /// <summary>The value of each row that has a pattern.</summary>
    public double[] Values { get; private set; } = [];

    /// <summary>They cover its rows, in order.</summary>
    public ReadOnlySpan<PatternRun> Runs => new(_runs, 0, _runCount);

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

    /// <summary>Makes room for what a scan finds in so many rows, and forgets the last scan's runs.</summary>
    public void Resize(int rows)
    {
        Count = rows;
        _runCount = 0;
        if (Meters.Length < rows)
        {
            var room = rows + (rows / 4);
            Meters = new int[room];
            Values = new double[room];
            _runs = new PatternRun[room];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void BeginRun(int row, RowPattern? pattern) => _runs[_runCount++] = new(row, pattern);

    /// <summary>A row's text, without its line ending.</summary>
    public ReadOnlySpan<byte> LineOf(int row) => Bytes.AsSpan(Starts[row]..Starts[row + 1]).TrimEnd("\r\n"u8);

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

/// <summary>Rows in a row that share a pattern, up to the first of the next run.</summary>
/// <param name="FirstRow">Within its chunk.</param>
/// <param name="Pattern">Null for rows whose meter or value was not read.</param>
internal readonly record struct PatternRun(int FirstRow, RowPattern? Pattern);
