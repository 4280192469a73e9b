using System.Runtime.CompilerServices;

namespace StreamSurvey.Readings;

/// <summary>
/// Finds each line's meter, value and pattern, where its bytes leave no doubt of them. It applies no rule and counts
/// nothing, so chunks can be scanned in any order. For one thread.
/// </summary>
/// <param name="shape">The table's usual row.</param>
/// <param name="meters">The roster, in UTF-8.</param>
internal sealed class ChunkScanner(RowShape shape, IdTable meters)
{
    private const int FewestRows = 4096;

    private readonly RowPatterns _patterns = new();

    /// <summary>The meter that last came after each. Files repeat their order, and a right guess saves a look-up.</summary>
    private readonly int[] _successors = new int[meters.Count];
    private int _lastMeter;
    private int[] _ends = [];
    private byte[] _joined = [];

    public void Scan(Chunk chunk)
    {
        if (_ends.Length < chunk.Bytes.Length)
        {
            _ends = GC.AllocateUninitializedArray<int>(chunk.Bytes.Length);
        }

        CellEnds.Find(chunk, (byte)shape.Separator, _ends);
        ScanLines(chunk);
    }

    /// <summary>The text of some columns, with the separators between them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ReadOnlySpan<byte> TextOf(byte[] bytes, int lineStart, ReadOnlySpan<int> ends, int first, int last)
    {
        var start = first == 0 ? lineStart : ends[first - 1] + 1;
        var end = ends[last];
        end -= bytes[end - 1] == '\r' ? 1 : 0;
        return new(bytes, start, end - start);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ScanLines(Chunk chunk)
    {
        var bytes = chunk.Bytes;
        var allEnds = _ends;
        var rows = chunk.Rows;
        var marks = DecimalMarks.None;
        var count = 0;
        var cell = 0;
        for (var start = chunk.Start; start < chunk.End; start = allEnds[cell++] + 1)
        {
            var firstCell = cell;
            while (bytes[allEnds[cell]] != '\n')
            {
                cell++;
            }

            if (count == rows.Length)
            {
                rows = Grow(chunk);
            }

            var ends = new ReadOnlySpan<int>(allEnds, firstCell, cell + 1 - firstCell);
            var meter = ends.Length == shape.Width
                ? MeterOf(TextOf(bytes, start, ends, shape.Meter, shape.Meter))
                : ScannedRow.Unknown;
            var value = 0.0;
            RowPattern? pattern = null;
            if (meter >= 0
                && PlainNumber.TryRead(TextOf(bytes, start, ends, shape.Value, shape.Value), ref marks, out value))
            {
                pattern = _patterns.Of(shape.Pattern is [var only]
                    ? TextOf(bytes, start, ends, only.Start, only.End - 1)
                    : JoinPattern(bytes, start, ends));
            }

            ref var row = ref rows[count++];
            row.Pattern = pattern;
            row.Value = value;
            row.Meter = meter;
            row.Start = start;
        }

        chunk.Count = count;
        chunk.Marks = marks;
    }

    private static ScannedRow[] Grow(Chunk chunk)
    {
        var rows = new ScannedRow[Math.Max(2 * chunk.Rows.Length, Math.Min(FewestRows, chunk.End))];
        Array.Copy(chunk.Rows, rows, chunk.Rows.Length);
        return chunk.Rows = rows;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int MeterOf(ReadOnlySpan<byte> cell)
    {
        if (!Cell.TryClean(cell, out var id))
        {
            return ScannedRow.Unknown;
        }

        var guess = _successors[_lastMeter];
        return meters.IsAt(guess, id) ? _lastMeter = guess : LookUp(id);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int LookUp(ReadOnlySpan<byte> id)
    {
        var meter = meters.Find(id);
        if (meter < 0)
        {
            return MayBeHeader(id) ? ScannedRow.Unknown : ScannedRow.Unsampled;
        }

        _successors[_lastMeter] = meter;
        return _lastMeter = meter;
    }

    /// <summary>A name with no digit may be a column's, in the header of a file that was joined to this one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool MayBeHeader(ReadOnlySpan<byte> id) => id.SequenceEqual(shape.MeterName)
        || (id[^1] is < (byte)'0' or > (byte)'9' && !id.ContainsAnyInRange((byte)'0', (byte)'9'));

    /// <summary>The pattern's runs of cells, each ended by a line feed, which no cell holds.</summary>
    private ReadOnlySpan<byte> JoinPattern(byte[] bytes, int lineStart, ReadOnlySpan<int> ends)
    {
        if (_joined.Length <= ends[^1] - lineStart)
        {
            _joined = new byte[2 * (ends[^1] + 1 - lineStart)];
        }

        var length = 0;
        foreach (var run in shape.Pattern)
        {
            var text = TextOf(bytes, lineStart, ends, run.Start, run.End - 1);
            text.CopyTo(_joined.AsSpan(length));
            length += text.Length;
            _joined[length++] = (byte)'\n';
        }

        return _joined.AsSpan(0, length);
    }
}
