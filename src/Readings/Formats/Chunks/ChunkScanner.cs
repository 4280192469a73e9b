using System.Runtime.CompilerServices;

namespace StreamSurvey.Readings;

/// <summary>
/// Finds each line's meter, value and pattern, where its bytes leave no doubt of them. It applies no rule and counts
/// nothing, so chunks can be scanned in any order. Each column has a short loop of its own, which runs faster than one
/// loop over all. For one thread.
/// </summary>
/// <param name="shape">The table's usual row.</param>
/// <param name="meters">The roster, in UTF-8.</param>
internal sealed class ChunkScanner(RowShape shape, IdTable meters)
{
    private readonly RowPatterns _patterns = new();

    /// <summary>
    /// The meter that last came after each. Files repeat their order, and a right guess saves a look-up.
    /// </summary>
    private readonly int[] _successors = new int[meters.Count];

    /// <summary>From <see cref="CellEnds"/>.</summary>
    private int[] _ends = [];

    /// <summary>
    /// For each row, the place in <see cref="_ends"/> just before its cells; or -1 once it is given up.
    /// </summary>
    private int[] _places = [];
    private byte[] _joined = [];

    public void Scan(Chunk chunk)
    {
        if (_ends.Length < chunk.Bytes.Length)
        {
            _ends = GC.AllocateUninitializedArray<int>(chunk.Bytes.Length);
            _places = GC.AllocateUninitializedArray<int>(chunk.Bytes.Length);
        }

        CellEnds.Find(chunk, (byte)shape.Separator, _ends);
        chunk.Resize(FindLines(chunk));
        FindMeters(chunk);
        ReadValues(chunk);
        FindPatterns(chunk);
    }

    /// <summary>The text between two of the ends, less a carriage return that closes it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ReadOnlySpan<byte> Between(byte[] bytes, int[] ends, int before, int last)
    {
        var start = ends[before] + 1;
        var end = ends[last];
        return new(bytes, start, bytes[end - 1] == '\r' ? end - 1 - start : end - start);
    }

    /// <summary>Returns their number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int FindLines(Chunk chunk)
    {
        var bytes = chunk.Bytes;
        var starts = chunk.Starts;
        var ends = _ends;
        var places = _places;
        var width = shape.Width;
        var end = chunk.End;
        var count = 0;
        for (var place = 0; ends[place] + 1 < end; count++)
        {
            var before = place++;
            while (bytes[ends[place]] != '\n')
            {
                place++;
            }

            starts[count] = ends[before] + 1;
            places[count] = place - before == width ? before : -1;
        }

        starts[count] = end;
        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindMeters(Chunk chunk)
    {
        var bytes = chunk.Bytes;
        var ends = _ends;
        var places = _places;
        var found = chunk.Meters;
        var column = shape.Meter;
        var last = 0;
        for (var row = 0; row < chunk.Count; row++)
        {
            var before = places[row] + column;
            var meter = Chunk.Unknown;
            if (before >= column && Cell.TryClean(Between(bytes, ends, before, before + 1), out var id))
            {
                meter = _successors[last];
                meter = meters.IsAt(meter, id) ? meter : LookUp(id, last);
            }

            found[row] = meter;
            if (meter >= 0)
            {
                last = meter;
            }
            else
            {
                places[row] = -1;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int LookUp(ReadOnlySpan<byte> id, int last)
    {
        var meter = meters.Find(id);
        if (meter >= 0)
        {
            _successors[last] = meter;
            return meter;
        }

        // A name with no digit may be a column's, in the header of a file that was joined to this one.
        var hasDigit = char.IsAsciiDigit((char)id[^1]) || id.ContainsAnyInRange((byte)'0', (byte)'9');
        return hasDigit && !id.SequenceEqual(shape.MeterName) ? Chunk.Unsampled : Chunk.Unknown;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReadValues(Chunk chunk)
    {
        var bytes = chunk.Bytes;
        var ends = _ends;
        var places = _places;
        var values = chunk.Values;
        var column = shape.Value;
        var marks = DecimalMarks.None;
        for (var row = 0; row < chunk.Count; row++)
        {
            var before = places[row] + column;
            if (before >= column
                && PlainNumber.TryRead(Between(bytes, ends, before, before + 1), ref marks, out var value))
            {
                values[row] = value;
            }
            else
            {
                places[row] = -1;
            }
        }

        chunk.Marks = marks;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindPatterns(Chunk chunk)
    {
        var bytes = chunk.Bytes;
        var ends = _ends;
        var places = _places;
        var (first, end) = shape.Pattern[0];
        var isOneRun = shape.Pattern.Length == 1;
        RowPattern? current = null;
        for (var row = 0; row < chunk.Count; row++)
        {
            var place = places[row];
            RowPattern? pattern = null;
            if (place >= 0)
            {
                var text = isOneRun ? Between(bytes, ends, place + first, place + end) : Join(bytes, place);
                pattern = _patterns.Of(text);
            }

            if (pattern != current || row == 0)
            {
                chunk.BeginRun(row, pattern);
                current = pattern;
            }
        }
    }

    /// <summary>The pattern's runs of cells, each ended by a line feed, which no cell holds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ReadOnlySpan<byte> Join(byte[] bytes, int place)
    {
        var lineLength = _ends[place + shape.Width] - _ends[place];
        if (_joined.Length < lineLength)
        {
            _joined = new byte[2 * lineLength];
        }

        var length = 0;
        foreach (var run in shape.Pattern)
        {
            var text = Between(bytes, _ends, place + run.Start, place + run.End);
            text.CopyTo(_joined.AsSpan(length));
            length += text.Length;
            _joined[length++] = (byte)'\n';
        }

        return _joined.AsSpan(0, length);
    }
}
