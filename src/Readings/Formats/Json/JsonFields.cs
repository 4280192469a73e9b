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

    private readonly FieldName _root = new([], "");
    private readonly Token[] _tokens = new Token[(int)Field.None];
    private readonly List<(FieldName Name, Token Token)> _channels = [];
    private readonly char[] _chars = new char[2 * LongestText];
    private readonly bool _learnsChannels;
    private readonly bool _channelsNest;
    private byte[] _unescaped = new byte[LongestText];
    private int _learnedKeys;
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

    /// <summary>Tells one set of unused keys from another, nearly always. It is 0 where there are none.</summary>
    public int UnusedKeys { get; private set; }

    /// <summary>How many keys hold a channel's value.</summary>
    public int ChannelCount => _channels.Count;

    public bool Has(Field field) => (Found & (1 << (int)field)) != 0;

    /// <summary>Whether a path is one that the names give a role.</summary>
    public bool Uses(string path) =>
        _root.Find(System.Text.Encoding.UTF8.GetBytes(path)) is { Field: not Field.None }
        || Wildcard.MatchesAny(Names.ChannelPatterns, path);

    /// <summary>Looks through one object. The other members take the same bytes again.</summary>
    public Fault? Scan(ReadOnlySpan<byte> json)
    {
        Found = 0;
        UnusedKeys = 0;
        _repeated = false;
        _channels.Clear();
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
            ScanObject(ref reader, _root);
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
    public ReadOnlySpan<char> Text(ReadOnlySpan<byte> json, Field field)
    {
        var buffer = _chars.AsSpan(field is Field.Date or Field.OtherDate ? LongestText : 0, LongestText);
        return Has(field) ? Text(Bytes(json, _tokens[(int)field]), buffer) : default;
    }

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
    private ReadOnlySpan<byte> Bytes(ReadOnlySpan<byte> json, Token token) =>
        token.Escaped ? Unescape(json, token) : json.Slice(token.Start, token.Length);

    private ReadOnlySpan<byte> Unescape(ReadOnlySpan<byte> json, Token token)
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

    private void ScanObject(ref Utf8JsonReader reader, FieldName parent)
    {
        while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
        {
            var key = reader.ValueIsEscaped ? Unescape(ref reader) : reader.ValueSpan;
            var name = parent.Find(key) ?? (_learnsChannels ? Learn(parent, key) : null);
            reader.Read();
            var type = reader.TokenType;
            if (type == JsonTokenType.StartObject && name is not null && (name.Children.Length > 0 || _channelsNest))
            {
                ScanObject(ref reader, name);
                continue;
            }

            if (name is { Field: not Field.None } or { IsChannel: true })
            {
                Keep(name, ref reader);
            }
            else if (!key.IsEmpty)
            {
                UnusedKeys = (UnusedKeys * 31) + (key.Length << 16) + (key[0] << 8) + key[^1];
            }

            if (type is JsonTokenType.StartObject or JsonTokenType.StartArray)
            {
                reader.Skip();
            }
        }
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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Keep(FieldName name, ref Utf8JsonReader reader)
    {
        var isString = reader.TokenType == JsonTokenType.String;
        var isEscaped = isString && reader.ValueIsEscaped;
        if (isEscaped)
        {
            // This throws for half a surrogate pair, so that later reads of the field cannot.
            Unescape(ref reader);
        }

        var start = (int)reader.TokenStartIndex + (isString ? 1 : 0);
        var token = new Token(start, reader.ValueSpan.Length, reader.TokenType, isEscaped);
        if (name.IsChannel)
        {
            KeepChannel(name, token);
        }

        if (name.Field != Field.None)
        {
            // Only a guess made a field of these, so two of one are no fault.
            _repeated |=
                Has(name.Field) && name.Field is not (Field.LikelyStatus or Field.OtherTime or Field.OtherDate);
            Found |= 1 << (int)name.Field;
            _tokens[(int)name.Field] = token;
        }
    }

    private void KeepChannel(FieldName name, Token token) => _channels.Add((name, token));

    private readonly record struct Token(int Start, int Length, JsonTokenType Type, bool Escaped);
}
