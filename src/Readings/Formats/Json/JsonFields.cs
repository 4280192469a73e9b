using System.Buffers.Text;
using System.Runtime.CompilerServices;
using System.Text.Json;
using System.Text.Unicode;
using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>
/// Finds the fields of one JSON reading under one set of names, and keeps where they lie. Nothing is converted until it
/// is asked for.
/// </summary>
internal sealed class JsonFields
{
    /// <summary>Longer text is cut to this, which no valid field reaches.</summary>
    private const int LongestText = 256;

    /// <summary>So many keys are remembered as channels or not. Any others are judged each time.</summary>
    private const int MostLearnedKeys = 256;

    /// <summary>Any further unused fields of a reading are passed over.</summary>
    private const int MostUnused = 128;

    private readonly UnusedField[] _unused = new UnusedField[MostUnused];
    private readonly FieldName _root = new([], "");
    private readonly JsonToken[] _tokens = new JsonToken[(int)Field.None];
    private readonly List<(FieldName Name, JsonToken Token)> _channels = [];
    private readonly char[] _chars = new char[2 * LongestText];
    private readonly bool _learnsChannels;
    private readonly bool _channelsNest;
    private byte[] _unescaped = new byte[LongestText];
    private int _learnedKeys;
    private int _unusedCount;
    private bool _repeated;

    /// <summary>
    /// A name with dots is a path through nested objects, or a key spelled so. ASCII case does not count.
    /// </summary>
    public JsonFields(JsonNames names)
    {
        Names = names;
        _learnsChannels = names.ChannelPatterns.Length > 0;
        _channelsNest = Array.Exists(names.ChannelPatterns, pattern => pattern.Contains('.'));
        foreach (var (path, field) in names.Keys)
        {
            var nested = path.Split('.').Aggregate(_root, (parent, key) => parent.Child(key));
            foreach (var name in (FieldName[])[nested, _root.Child(path)])
            {
                // A channel may be named "value", as the value of a reading from send is.
                name.Field = name.Field == Field.None ? field : name.Field;
                name.IsChannel = name.Field == Field.Value && Wildcard.MatchesAny(names.ChannelPatterns, path);
            }
        }
    }

    public JsonNames Names { get; }

    /// <summary>A bit for each <see cref="Field"/> that the reading has.</summary>
    public int Found { get; private set; }

    /// <summary>In the order of the text, so that an object comes before its fields.</summary>
    public ReadOnlySpan<UnusedField> Unused => _unused.AsSpan(0, _unusedCount);

    /// <summary>How many keys hold a channel's value.</summary>
    public int ChannelCount => _channels.Count;

    public bool Has(Field field) => (Found & (1 << (int)field)) != 0;

    /// <summary>Looks through one object. The other members take the same bytes again.</summary>
    public Fault? Scan(ReadOnlySpan<byte> json)
    {
        Forget();
        var at = 0;
        if (PlainJson.MayBe(json) && TryScanPlain(json, ref at, _root, place: -1, depth: 1) && at == json.Length - 1)
        {
            return _repeated ? Fault.RepeatedField : null;
        }

        Forget();
        if (!Utf8.IsValid(json))
        {
            return Fault.InvalidUtf8;
        }

        if (json is not [(byte)'{', .., (byte)'}'])
        {
            var isOtherValue = json is [(byte)'[' or (byte)'"' or (byte)'-' or (>= (byte)'0' and <= (byte)'9'), ..]
                || json.SequenceEqual("null"u8);
            return isOtherValue ? UnlessTooDeep(json, Fault.NotAnObject) : Fault.InvalidJson;
        }

        try
        {
            var reader = new Utf8JsonReader(json, new JsonReaderOptions { MaxDepth = Limits.JsonDepth });
            reader.Read();
            ScanObject(ref reader, _root, place: -1);
            if (reader.BytesConsumed < json.Length)
            {
                return Fault.InvalidJson;
            }

            return _repeated ? Fault.RepeatedField : null;
        }
        catch (Exception failure) when (failure is JsonException or InvalidOperationException)
        {
            return UnlessTooDeep(json, Fault.InvalidJson);
        }
    }

    /// <summary>The meter's id in UTF-8; empty where it is not a valid one. A number counts as it is spelled.</summary>
    public ReadOnlySpan<byte> Meter(ReadOnlySpan<byte> json)
    {
        var token = _tokens[(int)Field.Meter];
        var id = Bytes(json, token);
        id = id is [> (byte)' ', .., > (byte)' '] ? id : id.Trim(JsonElements.Space);
        return token.Type is JsonTokenType.String or JsonTokenType.Number && id.Length <= Limits.MeterIdLength
            ? id
            : default;
    }

    /// <summary>
    /// A field's text, cleaned as a cell's is; empty where it is absent. It is valid until the next call, but a date's
    /// outlasts the call for its time.
    /// </summary>
    public ReadOnlySpan<char> Text(ReadOnlySpan<byte> json, Field field) =>
        Has(field) ? Text(json, _tokens[(int)field], isDate: field is Field.Date or Field.OtherDate) : default;

    /// <inheritdoc cref="Text(ReadOnlySpan{byte}, Field)"/>
    public ReadOnlySpan<char> Text(ReadOnlySpan<byte> json, JsonToken token, bool isDate = false) =>
        Text(Bytes(json, token), _chars.AsSpan(isDate ? LongestText : 0, LongestText));

    /// <summary>Whether a token is spelled as the reading's value is.</summary>
    public bool IsValue(ReadOnlySpan<byte> json, JsonToken token) =>
        token.In(json).SequenceEqual(_tokens[(int)Field.Value].In(json));

    /// <summary>Makes one of the channels the reading's value, and returns its name.</summary>
    public string SelectChannel(int index)
    {
        _tokens[(int)Field.Value] = _channels[index].Token;
        Found |= 1 << (int)Field.Value;
        return _channels[index].Name.Path;
    }

    /// <summary>A missing value is NaN, and no fault yet.</summary>
    public Fault? ReadValue(ReadOnlySpan<byte> json, NumberReader numbers, out double value)
    {
        var token = _tokens[(int)Field.Value];
        if (token.Type == JsonTokenType.Number)
        {
            return Utf8Parser.TryParse(Bytes(json, token), out value, out _) && double.IsFinite(value)
                ? null
                : Fault.InvalidValue;
        }

        return numbers.ReadValue(Text(json, Field.Value), out value);
    }

    private static Fault UnlessTooDeep(ReadOnlySpan<byte> json, Fault fault) =>
        JsonElements.Depth(json) > Limits.JsonDepth ? Fault.TooDeep : fault;

    private static ReadOnlySpan<char> Text(ReadOnlySpan<byte> bytes, Span<char> buffer)
    {
        Utf8.ToUtf16(bytes, buffer, out _, out var length);
        return length > LongestText - 2 ? buffer[..length] : Cell.Clean(buffer[..length]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<byte> Bytes(ReadOnlySpan<byte> json, JsonToken token) =>
        token.Escaped ? Unescape(json, token) : token.In(json);

    private ReadOnlySpan<byte> Unescape(ReadOnlySpan<byte> json, JsonToken token)
    {
        var reader = new Utf8JsonReader(json.Slice(token.Start - 1, token.Length + 2));
        reader.Read();
        return Unescape(ref reader);
    }

    private ReadOnlySpan<byte> Unescape(scoped ref Utf8JsonReader reader)
    {
        _unescaped = _unescaped.Length < reader.ValueSpan.Length ? new byte[2 * reader.ValueSpan.Length] : _unescaped;
        return _unescaped.AsSpan(0, reader.CopyString(_unescaped));
    }

    private void Forget()
    {
        Found = 0;
        _unusedCount = 0;
        _repeated = false;
        _channels.Clear();
    }

    /// <summary>As <see cref="ScanObject"/>, from an object's opening brace to its closing one.</summary>
    private bool TryScanPlain(ReadOnlySpan<byte> json, ref int at, FieldName? parent, int place, int depth)
    {
        do
        {
            if (!PlainJson.TryReadField(json, ref at, out var key, out var value))
            {
                return false;
            }

            var name = parent is null ? null : NameOf(parent, key.In(json));
            Keep(name, key, value, place);
            if (value.Type == JsonTokenType.StartObject
                && (name is { IsUsed: true } || depth == Limits.JsonDepth
                    || !TryScanPlain(json, ref at, LeadsOn(name) ? name : null, _unusedCount - 1, depth + 1)
                    || ++at == json.Length))
            {
                return false;
            }
        }
        while (json[at] == ',');

        return json[at] == '}';
    }

    private bool LeadsOn(FieldName? name) => name is not null && (name.Children.Length > 0 || _channelsNest);

    /// <param name="reader">At the object's start.</param>
    /// <param name="parent">The object's name, or null if no field in it has one.</param>
    /// <param name="place">The object's place among the unused fields.</param>
    private void ScanObject(ref Utf8JsonReader reader, FieldName? parent, int place)
    {
        while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
        {
            var key = UnusedToken(ref reader);
            var name = parent is null
                ? null
                : NameOf(parent, reader.ValueIsEscaped ? Unescape(ref reader) : reader.ValueSpan);
            reader.Read();
            var isObject = reader.TokenType == JsonTokenType.StartObject;
            var leadsOn = isObject && LeadsOn(name);
            var isUsed = !leadsOn && name is { IsUsed: true };
            Keep(isUsed ? name : null, key, isUsed ? UsedValue(ref reader) : UnusedToken(ref reader), place);
            if (isObject && !isUsed)
            {
                ScanObject(ref reader, leadsOn ? name : null, _unusedCount - 1);
            }
            else
            {
                reader.Skip();
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private FieldName? NameOf(FieldName parent, ReadOnlySpan<byte> key) =>
        parent.Find(key) ?? (_learnsChannels ? Learn(parent, key) : null);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static JsonToken TokenAt(ref Utf8JsonReader reader)
    {
        var isQuoted = reader.TokenType is JsonTokenType.String or JsonTokenType.PropertyName;
        var start = (int)reader.TokenStartIndex + (isQuoted ? 1 : 0);
        return new(start, reader.ValueSpan.Length, reader.TokenType, isQuoted && reader.ValueIsEscaped);
    }

    /// <summary>A text with surrogates stays escaped, since half a pair in an unused field is no fault.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static JsonToken UnusedToken(ref Utf8JsonReader reader)
    {
        var token = TokenAt(ref reader);
        var text = reader.ValueSpan;
        var hasSurrogate = token.Escaped && (text.IndexOf(@"\ud"u8) >= 0 || text.IndexOf(@"\uD"u8) >= 0);
        return hasSurrogate ? token with { Escaped = false } : token;
    }

    private FieldName Learn(FieldName parent, ReadOnlySpan<byte> key)
    {
        var name = parent.Below(key);
        name.IsChannel = Wildcard.MatchesAny(Names.ChannelPatterns, name.Path);
        if (_learnedKeys == MostLearnedKeys || key.Length > LongestText)
        {
            return name;
        }

        _learnedKeys++;
        return parent.Adopt(name);
    }

    private JsonToken UsedValue(ref Utf8JsonReader reader)
    {
        var token = TokenAt(ref reader);
        if (token.Escaped)
        {
            // This throws for half a surrogate pair, so that later reads of the field cannot.
            Unescape(ref reader);
        }

        return token;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Keep(FieldName? name, JsonToken key, JsonToken token, int place)
    {
        if (name is not { IsUsed: true })
        {
            if (_unusedCount < MostUnused)
            {
                _unused[_unusedCount++] = new(key, token, place);
            }

            return;
        }

        if (name.IsChannel)
        {
            _channels.Add((name, token));
        }

        if (name.Field != Field.None)
        {
            // Only a guess made a field of these, so two of one are no fault.
            _repeated |= Has(name.Field) && name.Field is not (Field.OtherTime or Field.OtherDate);
            Found |= 1 << (int)name.Field;
            _tokens[(int)name.Field] = token;
        }
    }
}
