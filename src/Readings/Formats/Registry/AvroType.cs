using System.Text.Json;

namespace StreamSurvey.Readings;

/// <summary>An Avro schema, reduced to what reading its data needs. A record may contain itself.</summary>
internal sealed record AvroType(AvroKind Kind)
{
    public AvroMeaning Meaning { get; init; }

    /// <summary>A decimal's digits after the point, or a time's ticks in a second.</summary>
    public int Scale { get; init; }

    /// <summary>The bytes of a fixed.</summary>
    public int Size { get; init; }

    /// <summary>A union's branches, or the one type of an array's items or a map's values.</summary>
    public AvroType[] Parts { get; init; } = [];

    public string[] Symbols { get; init; } = [];

    public List<AvroField> Fields { get; } = [];

    /// <summary>The time that Kafka Connect or Debezium means by a name. Debezium's timestamps have no zone.</summary>
    public static AvroType? OfConnectTime(string? name) => name switch
    {
        "io.debezium.time.Date" or "org.apache.kafka.connect.data.Date" => Time(AvroMeaning.Date, 0),
        "io.debezium.time.Time" or "org.apache.kafka.connect.data.Time" => Time(AvroMeaning.TimeOfDay, 1_000),
        "io.debezium.time.MicroTime" => Time(AvroMeaning.TimeOfDay, 1_000_000),
        "io.debezium.time.NanoTime" => Time(AvroMeaning.TimeOfDay, 1_000_000_000),
        "io.debezium.time.Timestamp" => Time(AvroMeaning.LocalTime, 1_000),
        "io.debezium.time.MicroTimestamp" => Time(AvroMeaning.LocalTime, 1_000_000),
        "io.debezium.time.NanoTimestamp" => Time(AvroMeaning.LocalTime, 1_000_000_000),
        _ => null,
    };

    public static AvroType Time(AvroMeaning meaning, int ticksPerSecond) =>
        new(AvroKind.Long) { Meaning = meaning, Scale = ticksPerSecond };

    /// <summary>The text of a number that means a date or a time.</summary>
    public ReadOnlySpan<char> TimeOf(long value, Span<char> room) => Meaning switch
    {
        AvroMeaning.Date => TypedCell.Date(value, room),
        AvroMeaning.TimeOfDay => TypedCell.Clock(value, Scale, room),
        _ => TypedCell.Time(value, Scale, isUtc: Meaning == AvroMeaning.Instant, room),
    };
}

/// <param name="Names">Its name, and then its aliases.</param>
/// <param name="Type">What it holds.</param>
internal sealed record AvroField(JsonEncodedText[] Names, AvroType Type);

/// <summary>How a value is encoded. An int is encoded as a long is, and a string as bytes are.</summary>
internal enum AvroKind
{
    Null,
    Boolean,
    Long,
    Float,
    Double,
    Bytes,
    Fixed,
    Enum,
    Union,
    Record,
    Array,
    Map,
}

/// <summary>A value's logical type.</summary>
internal enum AvroMeaning
{
    Plain,
    Decimal,

    /// <summary>Debezium's record of a scale and an unscaled value.</summary>
    VariableDecimal,

    /// <summary>Bytes that must not pass for text, as those of a decimal with no valid scale.</summary>
    Opaque,
    Uuid,
    Date,
    TimeOfDay,
    Instant,
    LocalTime,
}
