using System.Runtime.InteropServices;
using ParquetSharp;

namespace StreamSurvey.Readings;

/// <summary>Says how each of Parquet's types is written as text.</summary>
internal static class ParquetTypes
{
    /// <summary>The Julian day of 1970-01-01.</summary>
    private const long EpochJulianDay = 2_440_588;

    public static ParquetColumn Column(ColumnDescriptor column, int index)
    {
        if (column.MaxRepetitionLevel > 0)
        {
            return new ParquetListColumn(column.Path.ToDotVector()[0]);
        }

        ParquetColumn Of<T>(bool isNumber, CellWriter<T> write)
            where T : unmanaged => new ParquetColumn<T>(column, index, isNumber, write);

        using var type = TypeOf(column);
        var isNumeric = type is DecimalLogicalType or Float16LogicalType;
        var isWhole = type is not (DateLogicalType or TimeLogicalType or TimestampLogicalType);
        var length = column.TypeLength;
        var whole = WholeWriter(type);
        var bytes = BytesWriter(type);
        var isUnsigned = type is IntLogicalType { IsSigned: false };
        return column.PhysicalType switch
        {
            PhysicalType.Boolean => Of<bool>(false, (value, _) => value ? "true" : "false"),
            PhysicalType.Int32 => Of<int>(isWhole, (value, room) => whole(isUnsigned ? (uint)value : value, room)),
            PhysicalType.Int64 => Of(isWhole, whole),
            PhysicalType.Int96 => Of<Int96>(false, WriteSparkTime),

            // A float is written with its own shortest digits, so that 0.1 does not become 0.10000000149.
            PhysicalType.Float => Of<float>(true, (value, room) => TypedCell.Format(value, room)),
            PhysicalType.Double => Of<double>(true, TypedCell.Number),
            PhysicalType.ByteArray => Of<ByteArray>(isNumeric, (value, room) => bytes(value, room)),
            _ => Of<FixedLenByteArray>(isNumeric, (value, room) => bytes(new ByteArray(value.Pointer, length), room)),
        };
    }

    /// <summary>A type that is newer than the library is read as it is stored.</summary>
    private static LogicalType TypeOf(ColumnDescriptor column)
    {
        try
        {
            return column.LogicalType;
        }
        catch (ArgumentException)
        {
            return LogicalType.None();
        }
    }

    private static CellWriter<long> WholeWriter(LogicalType type)
    {
        switch (type)
        {
            case TimestampLogicalType timestamp:
                var perSecond = TicksPerSecond(timestamp.TimeUnit);
                var isUtc = timestamp.IsAdjustedToUtc;
                return (value, room) => TypedCell.Time(value, perSecond, isUtc, room);
            case TimeLogicalType time:
                var clockPerSecond = TicksPerSecond(time.TimeUnit);
                return (value, room) => TypedCell.Clock(value, clockPerSecond, room);
            case DateLogicalType:
                return TypedCell.Date;
            case DecimalLogicalType { Scale: var scale }:
                return (value, room) => TypedCell.Decimal(value, scale, room);
            case IntLogicalType { IsSigned: false }:
                return (value, room) => TypedCell.Format((ulong)value, room);
            default:
                return (value, room) => TypedCell.Format(value, room);
        }
    }

    private static CellWriter<ByteArray> BytesWriter(LogicalType type)
    {
        byte[] buffer = [];
        ReadOnlySpan<byte> Copy(ByteArray value, int most)
        {
            var length = Math.Clamp(value.Length, 0, most);
            buffer = buffer.Length < length ? new byte[2 * length] : buffer;
            if (length > 0)
            {
                Marshal.Copy(value.Pointer, buffer, 0, length);
            }

            return buffer.AsSpan(0, length);
        }

        return type switch
        {
            DecimalLogicalType { Scale: var scale } =>
                (value, room) => TypedCell.Decimal(Copy(value, room.Length), scale, room),
            UuidLogicalType => (value, room) => TypedCell.Format(new Guid(Copy(value, 16), bigEndian: true), room),
            IntervalLogicalType => (value, _) => Span(MemoryMarshal.Cast<byte, uint>(Copy(value, 12))),
            Float16LogicalType => (value, room) => TypedCell.Format(BitConverter.ToHalf(Copy(value, 2)), room),
            _ => (value, room) => room[..System.Text.Encoding.UTF8.GetChars(Copy(value, room.Length), room)],
        };
    }

    /// <summary>An INTERVAL is months, days and milliseconds. A month has no fixed length, so it is refused.</summary>
    private static string Span(ReadOnlySpan<uint> parts) =>
        parts is [0, var days, var milliseconds] ? $"{days}d{milliseconds}ms" : "(a span of months)";

    /// <summary>Spark and Hive write an instant as the nanoseconds of a Julian day.</summary>
    private static ReadOnlySpan<char> WriteSparkTime(Int96 value, Span<char> room)
    {
        var nanoseconds = ((long)value.B << 32) | (uint)value.A;
        var milliseconds = ((value.C - EpochJulianDay) * Stamp.SecondsPerDay * 1000) + (nanoseconds / 1_000_000);
        return TypedCell.Time(milliseconds, 1000, isUtc: true, room);
    }

    private static long TicksPerSecond(TimeUnit unit) => unit switch
    {
        TimeUnit.Millis => 1_000,
        TimeUnit.Micros => 1_000_000,
        _ => 1_000_000_000,
    };
}
