using System.Buffers.Binary;
using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>
/// Holds a Parquet file to its limits before the library sees it. The library allocates whatever a page's header asks
/// for, so the headers are checked here, and not only the footer's totals. Field ids are those of parquet.thrift.
/// </summary>
internal sealed class ParquetLimits(Stream bytes, string name)
{
    public const int Columns = 20_000;

    /// <summary>What a row group needs at once: each column's dictionary and its largest page, unpacked.</summary>
    public const long PageBytes = 256 << 20;

    /// <summary>How many cells a file may hold for each of its bytes, once past <see cref="CellAllowance"/>.</summary>
    public const int CellsPerByte = 500;
    public const long CellAllowance = 20_000_000;

    private const int FooterBytes = 64 << 20;
    private const int ColumnChunks = 200_000;
    private const int Depth = 32;

    /// <summary>
    /// What the library needs for each entry of a dictionary, and each value of a delta-encoded text.
    /// </summary>
    private const int BytesPerEntry = 16;

    private readonly ThriftReader _thrift = new(bytes);
    private readonly long _fileBytes = bytes.Length;
    private readonly List<List<Chunk>> _groups = [];
    private long _chunks;
    private double _cells;
    private long _packed;
    private long _unpacked;

    public static InputException Damaged(string name, string detail = "") =>
        new($"{name}: the Parquet file is damaged or cut short. Copy or write it again. {detail}".TrimEnd());

    public void Check()
    {
        try
        {
            ReadFooter();
            Hold(_cells <= Math.Max(CellAllowance, CellsPerByte * _fileBytes), $"{CellsPerByte} cells for each byte");
            foreach (var group in _groups)
            {
                var needed = group.Sum(MemoryFor);
                Hold(needed <= PageBytes, $"{PageBytes >> 20} MiB of pages and dictionaries at once");
            }
        }
        catch (Exception failure) when (failure is InvalidDataException or IOException)
        {
            throw Damaged(name);
        }
    }

    private void Hold(bool holds, string limit)
    {
        if (!holds)
        {
            throw new InputException(
                $"{name}: the Parquet file is beyond the limit of {limit}. "
                + "Write it again in smaller pages, with fewer columns or as several files.");
        }
    }

    private void ReadFooter()
    {
        Span<byte> tail = stackalloc byte[8];
        ThriftReader.Expect(_fileBytes > 12);
        bytes.Position = _fileBytes - tail.Length;
        bytes.ReadExactly(tail);
        var length = BinaryPrimitives.ReadUInt32LittleEndian(tail);
        ThriftReader.Expect(tail.EndsWith("PAR1"u8) && length <= _fileBytes - 12);
        Hold(length <= FooterBytes, $"{FooterBytes >> 20} MiB in its footer");
        bytes.Position = _fileBytes - tail.Length - length;
        foreach (var field in _thrift.Fields())
        {
            Action read = field switch
            {
                2 => ReadSchema,
                4 => ReadRowGroups,
                _ => _thrift.Skip,
            };
            read();
        }

        ThriftReader.Expect(_thrift.Structs <= 12 * ColumnChunks);
    }

    private void ReadSchema()
    {
        // The children that each open group still awaits.
        Stack<long> open = [];
        foreach (var index in _thrift.Items())
        {
            while (open.TryPop(out var awaited))
            {
                if (awaited > 0)
                {
                    open.Push(awaited - 1);
                    break;
                }
            }

            open.Push(Numbers(5)[5]);
            Hold(index <= Columns && open.Count <= Depth, $"{UserText.Number(Columns)} columns, nested {Depth} deep");
        }
    }

    private void ReadRowGroups()
    {
        foreach (var _ in _thrift.Items())
        {
            List<Chunk> chunks = [];
            var rows = 0L;
            foreach (var field in _thrift.Fields())
            {
                if (field == 1)
                {
                    chunks.AddRange(_thrift.Items().Select(_ => ReadChunk()));
                }
                else if (field == 3)
                {
                    rows = _thrift.Count();
                }
                else
                {
                    _thrift.Skip();
                }
            }

            ThriftReader.Expect(chunks.Count > 0);
            _cells += (double)rows * chunks.Count;
            _groups.Add(chunks);
        }
    }

    private Chunk ReadChunk()
    {
        if (++_chunks > ColumnChunks)
        {
            Hold(false, $"{UserText.Number(ColumnChunks)} for its columns times its row groups");
        }

        var chunk = default(Chunk);
        foreach (var field in _thrift.Fields())
        {
            if (field != 3)
            {
                _thrift.Skip();
                continue;
            }

            var numbers = Numbers(5, 7, 9, 11);
            var dataStart = numbers[9];
            var dictionaryStart = numbers[11];
            var start = dictionaryStart > 0 && dictionaryStart < dataStart ? dictionaryStart : dataStart;
            chunk = new Chunk(start, Bytes: numbers[7], Values: numbers[5]);
        }

        // Chunks that overlapped would let a small file be read many times over.
        _packed += chunk.Bytes;
        ThriftReader.Expect(_packed <= _fileBytes);
        return chunk;
    }

    /// <summary>Some fields of the current struct, by id; 0 where one is absent.</summary>
    private long[] Numbers(params int[] ids)
    {
        var numbers = new long[ids.Max() + 1];
        foreach (var field in _thrift.Fields())
        {
            if (ids.Contains(field))
            {
                numbers[field] = _thrift.Count();
            }
            else
            {
                _thrift.Skip();
            }
        }

        return numbers;
    }

    private long MemoryFor(Chunk chunk)
    {
        var dictionary = 0L;
        var largest = 0L;
        bytes.Position = chunk.Start;
        for (var values = 0L; values < chunk.Values && bytes.Position < chunk.Start + chunk.Bytes;)
        {
            var page = ReadPageHeader();
            var needed = Math.Max(page.Packed, page.Unpacked) + (page.HasEntries ? BytesPerEntry * page.Values : 0);
            dictionary = page.IsDictionary ? Math.Max(dictionary, needed) : dictionary;
            largest = Math.Max(largest, page.IsDictionary ? 0 : needed);
            values += page.IsDictionary ? 0 : page.Values;
            bytes.Seek(page.Packed, SeekOrigin.Current);

            _unpacked += page.Unpacked;
            if (_unpacked > PageBytes && _unpacked / UnpackBudget.Ratio > _fileBytes)
            {
                Hold(false, $"unpacking to {UnpackBudget.Ratio} times its size");
            }
        }

        return Math.Min(dictionary + largest, PageBytes + 1);
    }

    private Page ReadPageHeader()
    {
        const int DeltaLengthText = 6;
        const int DeltaText = 7;
        var page = default(Page);
        foreach (var field in _thrift.Fields())
        {
            switch (field)
            {
                case 2:
                    page.Unpacked = _thrift.Count();
                    break;
                case 3:
                    page.Packed = _thrift.Count();
                    break;
                case 5 or 7 or 8:
                    var encoding = field == 8 ? 4 : 2;
                    var numbers = Numbers(1, encoding);
                    page.Values = Math.Max(page.Values, numbers[1]);
                    page.IsDictionary |= field == 7;
                    page.HasEntries |= field == 7 || numbers[encoding] is DeltaLengthText or DeltaText;
                    break;
                default:
                    _thrift.Skip();
                    break;
            }
        }

        return page;
    }

    private readonly record struct Chunk(long Start, long Bytes, long Values);

    private record struct Page(long Packed, long Unpacked, long Values, bool IsDictionary, bool HasEntries);
}
