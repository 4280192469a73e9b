using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text.Json;
using Avro;

namespace StreamSurvey.Readings;

/// <summary>Parses schemas with Apache's library. No other class loads that.</summary>
internal sealed class AvroSchemas
{
    private readonly Dictionary<string, AvroType> _records = [];

    public static bool TryCompile(WriterSchema schema, [NotNullWhen(true)] out AvroType? type, out string problem)
    {
        // As the fields of one record, later schemas can use the names that earlier ones define.
        var fields = schema.References.Append(schema.Text)
            .Select((text, at) => $$"""{"name":"f{{at}}","type":{{text}}}""");
        var whole = $$"""{"type":"record","name":"StreamSurveyWhole","fields":[{{string.Join(',', fields)}}]}""";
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

    /// <summary>A logical type that is unknown, or on the wrong type, is ignored, as the specification says.</summary>
    private static AvroType WithMeaning(AvroType type, Schema schema)
    {
        var name = (schema as LogicalSchema)?.LogicalTypeName ?? schema.GetProperty("logicalType")?.Trim('"') ?? "";
        var ticksPerSecond = name[(name.LastIndexOf('-') + 1)..] switch
        {
            "millis" => 1_000,
            "micros" => 1_000_000,
            "nanos" => 1_000_000_000,
            _ => 0,
        };
        var meaning = (type.Kind, ticksPerSecond > 0 ? name[..Math.Max(0, name.LastIndexOf('-'))] : name) switch
        {
            (AvroKind.Bytes or AvroKind.Fixed, "decimal") => AvroMeaning.Decimal,
            (AvroKind.Fixed, "uuid") when type.Size == 16 => AvroMeaning.Uuid,
            (AvroKind.Long, "date") => AvroMeaning.Date,
            (AvroKind.Long, "time") when ticksPerSecond > 0 => AvroMeaning.TimeOfDay,
            (AvroKind.Long, "timestamp") when ticksPerSecond > 0 => AvroMeaning.Instant,
            (AvroKind.Long, "local-timestamp") when ticksPerSecond > 0 => AvroMeaning.LocalTime,
            _ => AvroMeaning.Plain,
        };
        var scale = meaning == AvroMeaning.Decimal
            ? int.Parse(schema.GetProperty("scale")?.Trim('"') ?? "0", CultureInfo.InvariantCulture)
            : ticksPerSecond;
        return meaning == AvroMeaning.Plain ? type : type with { Meaning = meaning, Scale = scale };
    }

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
            LogicalSchema logical => WithMeaning(Compile(logical.BaseSchema), logical),
            RecordSchema record => _records.GetValueOrDefault(record.Fullname) ?? CompileRecord(record),
            UnionSchema union => new AvroType(AvroKind.Union) { Parts = [.. union.Schemas.Select(Compile)] },
            ArraySchema array => new AvroType(AvroKind.Array) { Parts = [Compile(array.ItemSchema)] },
            MapSchema map => new AvroType(AvroKind.Map) { Parts = [Compile(map.ValueSchema)] },
            EnumSchema choices => new AvroType(AvroKind.Enum) { Symbols = [.. choices.Symbols] },
            FixedSchema bytes => WithMeaning(new AvroType(AvroKind.Fixed) { Size = bytes.Size }, bytes),
            _ => new AvroType(schema.Tag switch
            {
                Schema.Type.Null => AvroKind.Null,
                Schema.Type.Boolean => AvroKind.Boolean,
                Schema.Type.Int or Schema.Type.Long => AvroKind.Long,
                Schema.Type.Float => AvroKind.Float,
                Schema.Type.Double => AvroKind.Double,
                _ => AvroKind.Bytes,
            }),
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
