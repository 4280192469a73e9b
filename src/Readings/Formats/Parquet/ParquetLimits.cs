using ParquetSharp;
using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>Holds a Parquet file to its limits, by the sizes in its footer and by the library's own memory.</summary>
internal static class ParquetLimits
{
    /// <summary>The most columns, and the most row groups.</summary>
    private const int ListLength = 20_000;

    /// <summary>What a row group may need at once: each column's dictionary and its current page, unpacked.</summary>
    private const long PageBytes = 256 << 20;

    /// <summary>How many cells a file may hold for each of its bytes, once past <see cref="CellAllowance"/>.</summary>
    private const int CellsPerByte = 500;
    private const long CellAllowance = 20_000_000;

    private static readonly MemoryPool Pool = MemoryPool.SystemMemoryPool();

    public static ReaderProperties Properties()
    {
        var properties = ReaderProperties.WithMemoryPool(Pool);
        properties.SetThriftContainerSizeLimit(ListLength);
        properties.EnableBufferedStream();
        properties.EnablePageChecksumVerification();
        return properties;
    }

    public static void CheckFooter(ParquetFileReader reader, long fileBytes, string name)
    {
        var (cells, unpacked) = (0.0, 0.0);
        for (var index = 0; index < reader.FileMetaData.NumRowGroups; index++)
        {
            using var group = reader.RowGroup(index);
            cells += Math.Abs((double)group.MetaData.NumRows) * Math.Max(1, group.MetaData.NumColumns);
            unpacked += Math.Abs((double)group.MetaData.TotalByteSize);
        }

        if (cells > Math.Max(CellAllowance, CellsPerByte * fileBytes))
        {
            throw Beyond($"{CellsPerByte} cells for each byte", name);
        }

        if (unpacked > Math.Max(PageBytes, UnpackBudget.Ratio * fileBytes))
        {
            throw Beyond($"unpacking to {UnpackBudget.Ratio} times its size", name);
        }
    }

    /// <summary>A page may be larger than the footer admits, so this follows each read.</summary>
    public static void CheckMemory(string name)
    {
        if (Pool.BytesAllocated > PageBytes)
        {
            throw Beyond($"{PageBytes >> 20} MiB of pages and dictionaries at once", name);
        }
    }

    private static InputException Beyond(string limit, string name) => new(
        $"{name}: the Parquet file is beyond the limit of {limit}. "
        + "Write it again in smaller pages, with fewer columns or as several files.");
}
