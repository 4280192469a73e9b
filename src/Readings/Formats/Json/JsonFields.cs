using System.Buffers.Text;
using System.Text.Json;
using System.Text.Unicode;
using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>
/// Finds the fields of one JSON reading under one set of names, and keeps where they lie. Nothing is converted until it is asked for.
/// </summary>
internal sealed class JsonFields
{
    private const int FieldCount = (int)Field.None;

    /// <summary>Longer text is cut to this, which no valid field reaches.</summary>
    private const int LongestText = 256;

    private readonly FieldName _root = new([]);
    private readonly Token[] _tokens = new Token[FieldCount];
    private readonly char[] _chars = new char[LongestText];
    private readonly bool _namedUtc;
    private byte[] _unescaped = new byte[LongestText];
    private int _found;
    private bool _repeated;

    /// <summary>A name with dots is a path through nested objects, or else a key spelled just so. ASCII case does not count.</summary>
    public JsonFields(InputSettings input)
    {
        var value = input.Value ?? "value";
        _namedUtc = ColumnNames.SaysUtc(input.Time ?? "");
        Add(input.Meter ?? "meter", Field.Meter);
        Add(input.Time ?? "time", Field.Time);
        Add(value, Field.Value);
        foreach (var prefix in (string[])["", value[..(value.LastIndexOf('.') + 1)]])
        {
            Add(prefix + "unit", Field.Unit);
            Add(prefix + "interval", Field.Interval);
            Add(prefix + "revision", Field.Revision);
            Add(prefix + "quality", Field.Quality);
        }
    }

    /// <summary>Which of the three needed fields is absent, if any.</summary>
    public Fault? Missing =>
        !Has(Field.Meter) ? Fault.NoMeterField : !Has(Field.Time) ? Fault.NoTimeField : !Has(Field.Value) ? Fault.NoValueField : null;

    public bool Has(Field field) => (_found & (1 << (int)field)) != 0;

    /// <summary>Looks through one object. The other members take the same bytes again.</summary>
    public Fault? Scan(ReadOnlySpan<byte> json)
    {
        (_found, _repeated) = (0, false);
        if (!Utf8.IsValid(json))
        {
            return Fault.InvalidUtf8;
        }

        if (json is not [(byte)'{', .., (byte)'}'])
        {
            var isOtherValue = json is [(byte)'[' or (byte)'"' or (byte)'-' or (>= (byte)'0' and <= (byte)'9'), ..]
                || json.SequenceEqual("null"u8);
            return !isOtherValue ? Fault.InvalidJson : JsonElements.Depth(json) > Limits.JsonDepth ? Fault.TooDeep : Fault.NotAnObject;
        }

        try
        {
            var reader = new Utf8JsonReader(json, new JsonReaderOptions { MaxDepth = Limits.JsonDepth });
            reader.Read();
            ScanObject(ref reader, _root);
            return reader.BytesConsumed < json.Length ? Fault.InvalidJson : _repeated ? Fault.RepeatedField : null;
        }
        catch (Exception failure) when (failure is JsonException or InvalidOperationException)
        {
            return JsonElements.Depth(json) > Limits.JsonDepth ? Fault.TooDeep : Fault.InvalidJson;
        }
    }

    /// <summary>The meter's id in UTF-8; empty where it is not a valid one. A number counts as it is spelled.</summary>
    public ReadOnlySpan<byte> Meter(ReadOnlySpan<byte> json)
    {
        var id = Bytes(json, Field.Meter);
        id = id is [> (byte)' ', .., > (byte)' '] ? id : id.Trim(JsonElements.Space);
        return _tokens[(int)Field.Meter].Type is JsonTokenType.String or JsonTokenType.Number && id.Length <= Limits.MeterIdLength
            ? id
            : default;
    }

    /// <summary>A field's text, cleaned as a cell's is; empty where it is absent. It is valid until the next call.</summary>
    public ReadOnlySpan<char> Text(ReadOnlySpan<byte> json, Field field)
    {
        Utf8.ToUtf16(Has(field) ? Bytes(json, field) : default, _chars, out _, out var length);
        return length > LongestText - 2 ? _chars.AsSpan(0, length) : Cell.Clean(_chars.AsSpan(0, length));
    }

    /// <summary>Fills in a draft that has its meter and its default unit. A missing value is NaN, and no fault yet.</summary>
    public Fault? Read(ReadOnlySpan<byte> json, ReadingRules rules, NumberReader numbers, ref Draft draft)
    {
        var fault = Missing
            ?? (rules.TryReadStamp(Text(json, Field.Time), out draft.Stamp) ? null : Fault.InvalidTime)
            ?? ReadValue(json, numbers, out draft.Value);
        draft.Stamp = _namedUtc ? draft.Stamp with { Kind = StampKind.Utc } : draft.Stamp;
        for (var field = Field.Unit; fault is null && _found >> (int)field != 0; field++)
        {
            fault = Has(field) ? rules.ReadOptional(field, Text(json, field), ref draft) : null;
        }

        return fault;
    }

    private Fault? ReadValue(ReadOnlySpan<byte> json, NumberReader numbers, out double value)
    {
        if (_tokens[(int)Field.Value].Type == JsonTokenType.Number)
        {
            return Utf8Parser.TryParse(Bytes(json, Field.Value), out value, out _) && double.IsFinite(value) ? null : Fault.InvalidValue;
        }

        return numbers.ReadValue(Text(json, Field.Value), out value);
    }

    private ReadOnlySpan<byte> Bytes(ReadOnlySpan<byte> json, Field field)
    {
        var token = _tokens[(int)field];
        var raw = json.Slice(token.Start, token.Length);
        if (!token.Escaped)
        {
            return raw;
        }

        var reader = new Utf8JsonReader(json.Slice(token.Start - 1, token.Length + 2));
        reader.Read();
        return Unescape(ref reader);
    }

    private ReadOnlySpan<byte> Unescape(scoped ref Utf8JsonReader reader)
    {
        _unescaped = _unescaped.Length < reader.ValueSpan.Length ? new byte[2 * reader.ValueSpan.Length] : _unescaped;
        return _unescaped.AsSpan(0, reader.CopyString(_unescaped));
    }

    private void ScanObject(ref Utf8JsonReader reader, FieldName parent)
    {
        while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
        {
            var name = parent.Find(reader.ValueIsEscaped ? Unescape(ref reader) : reader.ValueSpan);
            reader.Read();
            var type = reader.TokenType;
            if (type == JsonTokenType.StartObject && name is { Children.Length: > 0 })
            {
                ScanObject(ref reader, name);
                continue;
            }

            if (name is { Field: not Field.None })
            {
                var isString = type == JsonTokenType.String;
                if (isString && reader.ValueIsEscaped)
                {
                    // This throws for half a surrogate pair, so that later reads of the field cannot.
                    Unescape(ref reader);
                }

                var start = (int)reader.TokenStartIndex + (isString ? 1 : 0);
                Keep(name.Field, new Token(start, reader.ValueSpan.Length, type, isString && reader.ValueIsEscaped));
            }

            if (type is JsonTokenType.StartObject or JsonTokenType.StartArray)
            {
                reader.Skip();
            }
        }
    }

    private void Keep(Field field, Token token)
    {
        _repeated |= Has(field);
        _found |= 1 << (int)field;
        _tokens[(int)field] = token;
    }

    private void Add(string path, Field field)
    {
        var nested = _root;
        foreach (var key in path.Split('.'))
        {
            nested = nested.Child(key);
        }

        foreach (var name in (FieldName[])[nested, _root.Child(path)])
        {
            name.Field = name.Field == Field.None ? field : name.Field;
        }
    }

    private readonly record struct Token(int Start, int Length, JsonTokenType Type, bool Escaped);
}
