using ParquetSharp;

namespace StreamSurvey.Readings.Tests;

/// <summary>Writes small Parquet files.</summary>
internal static class ParquetFiles
{
    public static byte[] Readings(string[] meters, DateTime[] times, double[] values) =>
        Write([Of("meter", meters), Of("time", times), Of("value", values)]);

    public static Part Of<T>(string name, T[] values, LogicalType? type = null) => new(
        new Column<T>(name, type),
        group =>
        {
            using var writer = group.NextColumn().LogicalWriter<T>();
            writer.WriteBatch(values);
        });

    /// <summary>Each row group holds the same rows.</summary>
    public static byte[] Write(Part[] parts, Action<WriterPropertiesBuilder>? configure = null, int groups = 1)
    {
        using var bytes = new MemoryStream();
        using var builder = new WriterPropertiesBuilder();
        configure?.Invoke(builder);
        using var properties = builder.Build();
        using var output = new ParquetSharp.IO.ManagedOutputStream(bytes, leaveOpen: true);
        using (var file = new ParquetFileWriter(output, [.. parts.Select(part => part.Column)], properties))
        {
            for (var index = 0; index < groups; index++)
            {
                using var group = file.AppendRowGroup();
                Array.ForEach(parts, part => part.Write(group));
            }

            file.Close();
        }

        return bytes.ToArray();
    }

    internal sealed record Part(Column Column, Action<RowGroupWriter> Write);
}
