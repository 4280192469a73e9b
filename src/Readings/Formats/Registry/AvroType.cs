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
    Uuid,
    Date,
    TimeOfDay,
    Instant,
    LocalTime,
}
