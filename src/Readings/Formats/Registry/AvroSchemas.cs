using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Text.Json;
using System.Text.RegularExpressions;
using Avro;

namespace StreamSurvey.Readings;

/// <summary>Parses schemas with Apache's library. No other class loads that.</summary>
internal sealed partial class AvroSchemas
{
    private const string LogicalType = "streamsurvey.logicalType";

    private readonly Dictionary<string, AvroType> _records = [];

    public static bool TryCompile(WriterSchema schema, [NotNullWhen(true)] out AvroType? type, out string problem)
    {
        // As the fields of one record, later schemas can use the names that earlier ones define.
        var fields = schema.References.Append(schema.Text)
            .Select((text, at) => $$"""{"name":"f{{at}}","type":{{text}}}""");
        var whole = $$"""{"type":"record","name":"StreamSurveyWhole","fields":[{{string.Join(',', fields)}}]}""";
        whole = LogicalTypeKey().Replace(whole, $"\"{LogicalType}\":");
        try
        {
            type = new AvroSchemas().Compile(((RecordSchema)Schema.Parse(whole)).Fields[^1].Schema);
            problem = "";
            return true;
        }
        catch (Exception failure) when (failure is not OutOfMemoryException)
        {
            // The library throws exceptions of many kinds for a schema that is not valid.
            type = null;
            problem = failure.Message;
            return false;
        }
    }

    /// <summary>The library throws on a logical type that is not valid, so it is not shown any.</summary>
    [GeneratedRegex("""(?<!\\)"logicalType"\s*:""")]
    private static partial Regex LogicalTypeKey();

    private static string? Property(Schema schema, string name) => schema.GetProperty(name)?.Trim('"');

    /// <summary>A logical type that is unknown or not valid is ignored, as the specification says.</summary>
    private static AvroType OfNumber(Schema schema) => (schema.Tag, Property(schema, LogicalType)) switch
    {
        (Schema.Type.Int, "date") => AvroType.Time(AvroMeaning.Date, 0),
        (Schema.Type.Int, "time-millis") => AvroType.Time(AvroMeaning.TimeOfDay, 1_000),
        (Schema.Type.Long, "time-micros") => AvroType.Time(AvroMeaning.TimeOfDay, 1_000_000),
        (Schema.Type.Long, "timestamp-millis") => AvroType.Time(AvroMeaning.Instant, 1_000),
        (Schema.Type.Long, "timestamp-micros") => AvroType.Time(AvroMeaning.Instant, 1_000_000),
        (Schema.Type.Long, "timestamp-nanos") => AvroType.Time(AvroMeaning.Instant, 1_000_000_000),
        (Schema.Type.Long, "local-timestamp-millis") => AvroType.Time(AvroMeaning.LocalTime, 1_000),
        (Schema.Type.Long, "local-timestamp-micros") => AvroType.Time(AvroMeaning.LocalTime, 1_000_000),
        (Schema.Type.Long, "local-timestamp-nanos") => AvroType.Time(AvroMeaning.LocalTime, 1_000_000_000),
        _ => AvroType.OfConnectTime(Property(schema, "connect.name")) ?? new(AvroKind.Long),
    };

    /// <inheritdoc cref="OfNumber"/>
    private static AvroType OfBytes(AvroType type, Schema schema) => Property(schema, LogicalType) switch
    {
        "uuid" when type.Size == 16 => type with { Meaning = AvroMeaning.Uuid },
        "decimal" when int.TryParse(Property(schema, "precision"), out var precision)
            && int.TryParse(Property(schema, "scale") ?? "0", out var scale)
            && precision > 0 && scale >= 0 && scale <= precision =>
            type with { Meaning = AvroMeaning.Decimal, Scale = scale },
        "decimal" => type with { Meaning = AvroMeaning.Opaque },
        _ => type,
    };

    /// <summary>A revision is compared as a number, even where it is the time of the correction.</summary>
    private static AvroType AsRevision(AvroType type) => type.Kind switch
    {
        AvroKind.Long => new AvroType(AvroKind.Long),
        AvroKind.Union => type with { Parts = Array.ConvertAll(type.Parts, AsRevision) },
        _ => type,
    };

    private AvroType Compile(Schema schema)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        return schema switch
        {
            RecordSchema { Fullname: "io.debezium.data.VariableScaleDecimal" } =>
                new AvroType(AvroKind.Record) { Meaning = AvroMeaning.VariableDecimal },
            RecordSchema record => _records.GetValueOrDefault(record.Fullname) ?? CompileRecord(record),
            UnionSchema union => new AvroType(AvroKind.Union) { Parts = [.. union.Schemas.Select(Compile)] },
            ArraySchema array => new AvroType(AvroKind.Array) { Parts = [Compile(array.ItemSchema)] },
            MapSchema map => new AvroType(AvroKind.Map) { Parts = [Compile(map.ValueSchema)] },
            EnumSchema choices => new AvroType(AvroKind.Enum) { Symbols = [.. choices.Symbols] },
            FixedSchema bytes => OfBytes(new AvroType(AvroKind.Fixed) { Size = bytes.Size }, bytes),
            { Tag: Schema.Type.Null } => new AvroType(AvroKind.Null),
            { Tag: Schema.Type.Boolean } => new AvroType(AvroKind.Boolean),
            { Tag: Schema.Type.Int or Schema.Type.Long } => OfNumber(schema),
            { Tag: Schema.Type.Float } => new AvroType(AvroKind.Float),
            { Tag: Schema.Type.Double } => new AvroType(AvroKind.Double),
            { Tag: Schema.Type.Bytes } => OfBytes(new AvroType(AvroKind.Bytes), schema),
            _ => new AvroType(AvroKind.Bytes),
        };
    }

    private AvroType CompileRecord(RecordSchema record)
    {
        var type = _records[record.Fullname] = new AvroType(AvroKind.Record);
        var taken = record.Fields.Select(field => field.Name).ToHashSet(StringComparer.OrdinalIgnoreCase);
        foreach (var field in record.Fields)
        {
            string[] names = [field.Name, .. (field.Aliases ?? []).Where(taken.Add)];
            var isRevision = names.Contains("revision", StringComparer.OrdinalIgnoreCase);
            type.Fields.Add(new AvroField(
                Array.ConvertAll(names, name => JsonEncodedText.Encode(name)),
                isRevision ? AsRevision(Compile(field.Schema)) : Compile(field.Schema)));
        }

        return type;
    }
}
