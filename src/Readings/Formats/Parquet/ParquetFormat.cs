namespace StreamSurvey.Readings;

/// <summary>An Apache Parquet file.</summary>
internal sealed class ParquetFormat : ITableFormat
{
    /// <summary>A header of text may start with the same four letters, but no control character follows them.</summary>
    public bool Recognises(InputFile file) => file.Head.StartsWith("PAR1"u8)
        && file.Head[4..Math.Min(file.Head.Length, 64)].ContainsAnyInRange((byte)0x0E, (byte)0x1F);

    public RowSource OpenRows(InputFile file, string? sheet, HeaderSearch search)
    {
        new ParquetLimits(file.OpenSeekable(), file.Name).Check();
        return ParquetRows.Open(file);
    }
}
