using System.Buffers;
using System.Buffers.Binary;
using System.Diagnostics.CodeAnalysis;
using System.Text.Json;
using System.Text.Unicode;
using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>
/// Restates an Avro record as the JSON that a person would write: a union as its value, and logical types as text or
/// numbers. Apache's own reader is not used, since it allocates whatever length a record claims. For one thread.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "The writer holds nothing but our own buffer.")]
internal sealed class AvroJson
{
    /// <summary>How many times its size a record may grow to as JSON, beyond <see cref="Allowance"/>.</summary>
    public const int Growth = 100;
    public const int Allowance = 64 << 10;
    public const int JsonBytes = 32 << 20;

    private static readonly Fault Mismatch = new(
        "invalidAvro", Field.None, "The record does not fit the schema that it names, or is cut short.");

    private static readonly Fault TooLarge = new(
        Fault.MessageTooLarge.Reason,
        Field.None,
        $"As JSON, the record is over the limit of {Growth} times its size, or of {JsonBytes >> 20} MiB. Split it.");

    private readonly ArrayBufferWriter<byte> _buffer = new();
    private readonly char[] _room = new char[TypedCell.Room];
    private readonly Utf8JsonWriter _json;
    private long _limit;
    private Fault? _fault;

    public AvroJson() => _json = new Utf8JsonWriter(_buffer, new JsonWriterOptions { SkipValidation = true });

    /// <inheritdoc cref="IMessageFormat.ToJson"/>
    public Fault? Restate(AvroType type, ReadOnlySpan<byte> payload, out ReadOnlySpan<byte> json)
    {
        _buffer.ResetWrittenCount();
        _json.Reset();
        _limit = Math.Min(JsonBytes, Allowance + ((long)Growth * payload.Length));
        _fault = null;
        var bytes = new AvroBytes(payload);
        Write(type, ref bytes);
        _json.Flush();
        json = _buffer.WrittenSpan;
        return _fault ?? (bytes.IsBroken || !bytes.IsEmpty ? Mismatch : null);
    }

    /// <summary>Every value takes room as JSON, so this also ends an array of items that take none as Avro.</summary>
    private bool GoesOn(in AvroBytes bytes)
    {
        _fault ??= _json.BytesCommitted + _json.BytesPending > _limit ? TooLarge : null;

        // The level beyond the limit is for an array of readings.
        _fault ??= _json.CurrentDepth > Limits.JsonDepth + 1 ? Fault.TooDeep : null;
        return _fault is null && !bytes.IsBroken;
    }

    private void Write(AvroType type, ref AvroBytes bytes)
    {
        switch (type.Kind)
        {
            case AvroKind.Null:
                _json.WriteNullValue();
                break;
            case AvroKind.Boolean:
                _json.WriteBooleanValue(bytes.Take(1) is [not 0]);
                break;
            case AvroKind.Long when type.Meaning == AvroMeaning.Plain:
                _json.WriteNumberValue(bytes.Long());
                break;
            case AvroKind.Long:
                _json.WriteStringValue(type.TimeOf(bytes.Long(), _room));
                break;
            case AvroKind.Float when bytes.Take(4) is [_, ..] single:
                WriteNumber(TypedCell.Format(BinaryPrimitives.ReadSingleLittleEndian(single), _room));
                break;
            case AvroKind.Double when bytes.Take(8) is [_, ..] number:
                WriteNumber(TypedCell.Format(BinaryPrimitives.ReadDoubleLittleEndian(number), _room));
                break;
            case AvroKind.Bytes or AvroKind.Fixed:
                WriteBytes(type, bytes.Take(type.Kind == AvroKind.Fixed ? type.Size : bytes.Long()));
                break;
            case AvroKind.Enum when bytes.Index(type.Symbols.Length) is >= 0 and var symbol:
                _json.WriteStringValue(type.Symbols[symbol]);
                break;
            case AvroKind.Union when bytes.Index(type.Parts.Length) is >= 0 and var branch:
                Write(type.Parts[branch], ref bytes);
                break;
            case AvroKind.Record when type.Meaning == AvroMeaning.VariableDecimal:
                var scale = int.CreateSaturating(bytes.Long());
                WriteNumber(TypedCell.Decimal(bytes.Take(bytes.Long()), scale, _room));
                break;
            case AvroKind.Record:
                WriteRecord(type, ref bytes);
                break;
            case AvroKind.Array:
                _json.WriteStartArray();
                WriteItems(type, ref bytes);
                _json.WriteEndArray();
                break;
            case AvroKind.Map:
                _json.WriteStartObject();
                WriteItems(type, ref bytes);
                _json.WriteEndObject();
                break;
        }
    }

    /// <summary>A field is written under each of its aliases too, so a survey outlives the field's renaming.</summary>
    private void WriteRecord(AvroType type, ref AvroBytes bytes)
    {
        _json.WriteStartObject();
        for (var index = 0; index < type.Fields.Count && GoesOn(bytes); index++)
        {
            var field = type.Fields[index];
            var start = bytes;
            for (var name = 0; name < field.Names.Length && GoesOn(bytes); name++)
            {
                bytes = start;
                _json.WritePropertyName(field.Names[name]);
                Write(field.Type, ref bytes);
            }
        }

        _json.WriteEndObject();
    }

    private void WriteItems(AvroType type, ref AvroBytes bytes)
    {
        for (var left = bytes.BlockCount(); left > 0 && GoesOn(bytes); left = left > 1 ? left - 1 : bytes.BlockCount())
        {
            if (type.Kind == AvroKind.Map)
            {
                var key = bytes.Take(bytes.Long());
                _json.WritePropertyName(Utf8.IsValid(key) ? key : default);
            }

            Write(type.Parts[0], ref bytes);
        }
    }

    private void WriteBytes(AvroType type, ReadOnlySpan<byte> value)
    {
        if (type.Meaning == AvroMeaning.Decimal)
        {
            WriteNumber(TypedCell.Decimal(value, type.Scale, _room));
        }
        else if (type.Meaning == AvroMeaning.Uuid && !value.IsEmpty)
        {
            _json.WriteStringValue(new Guid(value, bigEndian: true));
        }
        else if (type.Meaning == AvroMeaning.Plain && Utf8.IsValid(value))
        {
            _json.WriteStringValue(value);
        }
        else
        {
            _json.WriteBase64StringValue(value);
        }
    }

    /// <summary>JSON has no NaN or infinity. As text, the first is a missing value and the second is refused.</summary>
    private void WriteNumber(ReadOnlySpan<char> text)
    {
        if (char.IsAsciiDigit(text[^1]))
        {
            _json.WriteRawValue(text, skipInputValidation: true);
        }
        else
        {
            _json.WriteStringValue(text);
        }
    }
}
