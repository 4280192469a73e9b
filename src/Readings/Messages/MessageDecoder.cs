using System.Runtime.CompilerServices;
using System.Text;
using System.Text.Json.Nodes;
using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>
/// Turns a message of the <c>readings</c> topic into readings of each survey's sampled meters. It is for one thread. A
/// plain object costs an allocation only for a rejection, a <c>timeFormat</c>, or a name or a time that is new.
/// </summary>
internal sealed class MessageDecoder
{
    private const int NoSurvey = -1;

    /// <summary>One for each set of field names. Surveys that share names share a scan.</summary>
    private readonly Shape[] _shapes;

    /// <summary>By survey. Those that read by the same rules share one, so that a message is read once.</summary>
    private readonly SurveyReader[] _readers;

    /// <summary>A meter's surveys are grouped by reader.</summary>
    private readonly SampledMeters _meters;

    private readonly IMessageFormat? _otherFormat;
    private readonly MeterKeys _keys;
    private readonly bool _readsKeys;

    /// <summary>The faults of the reading in hand.</summary>
    private readonly List<Refusal> _refusals = [];

    /// <summary>Until a sampled meter is met, the field that is read as the meter may be the wrong one.</summary>
    private bool _hasMetSample;

    /// <param name="surveys">Those that read the topic.</param>
    /// <param name="otherFormat">The form that messages may take besides plain JSON.</param>
    public MessageDecoder(IReadOnlyList<Survey> surveys, IMessageFormat? otherFormat = null)
    {
        var shapes = new Dictionary<(string Names, bool MeterIsKey), Shape>();
        var readers = new Dictionary<(InputSettings, TimeSpan Interval, string? TimeZone), SurveyReader>();
        _readers = new SurveyReader[surveys.Count];
        var meters = surveys.SelectMany(survey => survey.Roster.Ids).Distinct().Count();
        foreach (var (index, survey) in surveys.Index())
        {
            var names = new JsonNames(survey.Input);
            var meterIsKey = survey.Input.MeterFrom == MeterSource.Key;
            var shape = shapes.GetValueOrDefault((names.Signature, meterIsKey));

            // These are all the settings that a reader uses.
            var rules = (survey.Input, survey.Interval, survey.TimeZone);
            var reader = readers.GetValueOrDefault(rules)
                ?? new SurveyReader(survey, shape?.Fields ?? new JsonFields(names), meters);
            readers[rules] = reader;
            _readers[index] = reader;
            shapes[(names.Signature, meterIsKey)] =
                shape ?? new Shape(reader.Drafts.Fields, meterIsKey ? new JsonFields(names) : null, reader);
        }

        _shapes = [.. shapes.Values];
        _meters = new(surveys.Index().OrderBy(each => Array.IndexOf(_readers, _readers[each.Index])));
        _otherFormat = otherFormat;
        _keys = new(otherFormat);
        _readsKeys = Array.Exists(_shapes, shape => shape.KeyFields is not null);
    }

    /// <summary>Returns the number of readings seen. An unreadable message counts as one.</summary>
    /// <param name="payload">The Kafka value; empty for a null one.</param>
    /// <param name="nowUnixSeconds">The present.</param>
    /// <param name="sink">Hears what became of each reading.</param>
    /// <param name="key">The Kafka key; empty for a null one.</param>
    /// <exception cref="FormatUnavailableException">
    /// The sink has heard nothing. Offer the message again later.
    /// </exception>
    public int Decode(
        ReadOnlySpan<byte> payload, long nowUnixSeconds, IDecodedSink sink, ReadOnlySpan<byte> key = default)
    {
        key = _readsKeys || payload.IsEmpty ? _keys.Restate(key) : key;
        var now = new UnixTime(nowUnixSeconds);
        if (payload is [(byte)'{', .., (byte)'}'] && payload.Length <= Limits.MessageBytes)
        {
            return DecodeObject(payload, key, now, new(..payload.Length, IsRestated: false), sink);
        }

        return payload.IsEmpty && key is [(byte)'{', .., (byte)'}']
            ? DecodeTombstone(key, now, sink)
            : DecodeAny(payload, key, now, sink);
    }

    /// <summary>Returns the number of readings in an object.</summary>
    private int DecodeObject(
        ReadOnlySpan<byte> json, ReadOnlySpan<byte> key, UnixTime now, Part part, IDecodedSink sink)
    {
        var widest = _shapes[0].Fields;
        foreach (var shape in _shapes)
        {
            shape.Fields.Scan(json);
            widest = shape.Fields.Rows > widest.Rows ? shape.Fields : widest;
        }

        var rows = widest.Rows;
        if (part.Element.GetValueOrDefault() + rows > Limits.ReadingsPerMessage)
        {
            return RejectWhole(Fault.TooManyReadings, part.Bytes, sink);
        }

        for (var row = 0; row < rows; row++)
        {
            if (!TryDecode(json, row, key, now, sink, out var accepted))
            {
                // The other rows may be of customers outside the sample, so a letter holds only its own.
                var restated = rows > 1 ? AsJson(widest.Texts()) : part.IsRestated ? json.ToArray() : null;
                Reject(accepted, rows > 1 ? (part.Element ?? 0) + row : part.Element, part.Bytes, restated, sink);
            }
        }

        return rows;
    }

    /// <summary>A record with no value deletes the reading that its key names, unless a change event has.</summary>
    private int DecodeTombstone(ReadOnlySpan<byte> key, UnixTime now, IDecodedSink sink)
    {
        foreach (var fields in _shapes.Select(shape => shape.Fields))
        {
            var text = key;
            if (fields.TryScanOne(ref text) && fields.Has(Field.Meter) && fields.Has(Field.Time))
            {
                byte[] deletion = [.. key[..^1], .. ",\"deleted\":true}"u8];
                return DecodeObject(deletion, key, now, new(..0, IsRestated: true), sink);
            }
        }

        return Array.Exists(_shapes, shape => shape.Fields.Names.HasImages)
            ? 0
            : RejectWhole(Fault.EmptyMessage, ..0, sink);
    }

    private int DecodeAny(ReadOnlySpan<byte> payload, ReadOnlySpan<byte> key, UnixTime now, IDecodedSink sink)
    {
        var text = payload;
        var fault = payload.Length > Limits.MessageBytes ? Fault.MessageTooLarge : null;
        var isRestated = fault is null && _otherFormat is not null && payload is not [(byte)'{' or (byte)'[', ..]
            && _otherFormat.Recognises(payload);
        fault = isRestated ? _otherFormat!.ToJson(payload, out text) : fault;

        var (start, end) = JsonElements.Trim(text);
        var json = text[start..end];
        var isArray = json is [(byte)'[', ..];
        fault ??= json.IsEmpty ? Fault.EmptyMessage : null;
        fault ??= isArray && JsonElements.HasMoreThan(json, Limits.ReadingsPerMessage) ? Fault.TooManyReadings : null;
        if (fault is not null)
        {
            return RejectWhole(fault, ..payload.Length, sink);
        }

        if (!isArray)
        {
            return DecodeObject(json, key, now, new(..payload.Length, isRestated), sink);
        }

        var count = 0;
        for (var elements = new JsonElements(json); elements.MoveNext();)
        {
            var (from, to) = elements.Current;
            var bytes = isRestated ? ..payload.Length : (start + from)..(start + to);
            count += DecodeObject(json[from..to], key, now, new(bytes, isRestated, count), sink);
        }

        return count;
    }

    private static int RejectWhole(Fault fault, Range bytes, IDecodedSink sink)
    {
        sink.Reject(new Rejection(fault, fault.Explanation, null, null, bytes, IsSampled: false));
        return 1;
    }

    private static byte[] AsJson(List<JsonText> values) => Encoding.UTF8.GetBytes(new JsonObject(
        values.DistinctBy(value => value.Path).Select(value => KeyValuePair.Create(value.Path, (JsonNode?)value.Text)))
        .ToJsonString());

    /// <summary>Finds the id of a selected row's meter. A record with no key may have a field.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Fault? FindId(
        ReadOnlySpan<byte> json, ReadOnlySpan<byte> key, Shape shape, out ReadOnlySpan<byte> id)
    {
        id = default;
        if (shape.KeyFields is not null && !key.IsEmpty)
        {
            id = MeterKeys.IdIn(key, shape.KeyFields);
        }
        else if (shape.Fields.Has(Field.Meter))
        {
            id = shape.Fields.Meter(json);
        }
        else
        {
            return key.IsEmpty ? Fault.NoMeterField : Fault.NoMeterButKey;
        }

        return id.IsEmpty ? Fault.InvalidMeter : null;
    }

    /// <summary>Accepts or skips one reading. False leaves its faults in <see cref="_refusals"/>.</summary>
    private bool TryDecode(
        ReadOnlySpan<byte> json, int row, ReadOnlySpan<byte> key, UnixTime now, IDecodedSink sink, out bool accepted)
    {
        _refusals.Clear();
        accepted = false;
        var hasMeter = false;
        var fitsAShape = false;
        Fault? unreadable = null;
        foreach (var shape in _shapes)
        {
            if (row >= shape.Fields.Rows)
            {
                continue;
            }

            var text = json;
            var invalid = shape.Fields.Select(row, ref text);
            if ((FindId(text, key, shape, out var id) ?? invalid) is { } idFault)
            {
                // That a meter is missing under one survey's names says less than any other fault.
                var fault = invalid ?? shape.FirstReader.Drafts.WithoutMeter(text, idFault);
                if (fault is not null && (unreadable is null || unreadable.LacksMeter))
                {
                    unreadable = fault;
                }

                continue;
            }

            hasMeter = true;
            fitsAShape |= _shapes.Length > 1 && shape.FirstReader.Drafts.Missing is null;
            if (_meters.Find(id) is >= 0 and var place)
            {
                _hasMetSample = true;
                ReadForMembers(text, shape.Fields, place, now, sink, ref accepted);
            }
        }

        if (!hasMeter && unreadable is not null)
        {
            _refusals.Add(new Refusal(new(NoSurvey, 0), unreadable, unreadable.Explanation, LacksFields: false));
        }

        if (row == 0 && (unreadable?.LacksMeter ?? (hasMeter && !_hasMetSample)))
        {
            TellMentions(json, key, unreadable, fitsAnother: hasMeter && unreadable is not null, sink);
        }

        if (hasMeter && _refusals.Count > 0)
        {
            TellMisses(fitsAShape, sink);
        }

        if (!accepted && _refusals.Count == 0)
        {
            sink.Skip();
        }

        return _refusals.Count == 0;
    }

    /// <summary>Tells the surveys that did not find their meter's id in a message which has it.</summary>
    private void TellMentions(
        ReadOnlySpan<byte> json, ReadOnlySpan<byte> key, Fault? noMeter, bool fitsAnother, IDecodedSink sink)
    {
        foreach (var member in _meters.MentionedIn(json, key))
        {
            if (noMeter is null || !_readers[member.Survey].Drafts.Fields.Has(Field.Meter))
            {
                sink.Miss(member, noMeter ?? Fault.OtherMeterField, fitsAnother);
            }
        }
    }

    /// <summary>A message that is written for one survey's names is not rejected for lacking another's.</summary>
    private void TellMisses(bool fitsAShape, IDecodedSink sink)
    {
        foreach (var refusal in _refusals)
        {
            sink.Miss(refusal.Member, refusal.Fault, fitsAnother: fitsAShape && refusal.LacksFields);
        }

        if (fitsAShape)
        {
            _refusals.RemoveAll(static refusal => refusal.LacksFields);
        }
    }

    private void ReadForMembers(
        ReadOnlySpan<byte> json, JsonFields fields, int place, UnixTime now, IDecodedSink sink, ref bool accepted)
    {
        var rest = _meters[place];
        while (!rest.IsEmpty)
        {
            var reader = _readers[rest[0].Survey];
            var count = 1;
            while (count < rest.Length && _readers[rest[count].Survey] == reader)
            {
                count++;
            }

            var members = rest[..count];
            rest = rest[count..];
            if (reader.Drafts.Fields != fields)
            {
                continue;
            }

            if (reader.Read(json, place, members, now, sink, ref accepted, out var description) is { } fault)
            {
                foreach (var member in members)
                {
                    _refusals.Add(new Refusal(member, fault, description!, reader.Drafts.Missing is not null));
                }
            }

            if (reader.Objections.Count > 0)
            {
                TellObjections(reader, sink);
            }
        }
    }

    private void TellObjections(SurveyReader reader, IDecodedSink sink)
    {
        foreach (var objection in reader.Objections)
        {
            foreach (var (survey, meter) in _meters[objection.Meter])
            {
                if (_readers[survey] == reader)
                {
                    sink.Accept(survey, objection with { Meter = meter });
                }
            }
        }
    }

    private void Reject(bool accepted, int? element, Range bytes, byte[]? restated, IDecodedSink sink)
    {
        var first = _refusals[0].Fault;
        var agreed = !accepted && _refusals.TrueForAll(refusal => refusal.Fault == first);
        foreach (var ((survey, _), fault, description, _) in _refusals.Take(agreed ? 1 : _refusals.Count))
        {
            var isSampled = survey != NoSurvey;
            var rejection = new Rejection(fault, description, element, agreed ? null : survey, bytes, isSampled);
            sink.Reject(rejection with { Restated = restated });
        }
    }

    /// <summary>An object's bytes in its message, whether it had another format, and its place in an array.</summary>
    private readonly record struct Part(Range Bytes, bool IsRestated, int? Element = null);

    private readonly record struct Refusal(SurveyMeter Member, Fault Fault, string Description, bool LacksFields);

    /// <param name="Fields">Scans the value.</param>
    /// <param name="KeyFields">Scans the key, where that holds the meter.</param>
    /// <param name="FirstReader">That of one of the surveys that have these names.</param>
    private sealed record Shape(JsonFields Fields, JsonFields? KeyFields, SurveyReader FirstReader);
}
