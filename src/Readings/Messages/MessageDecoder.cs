using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>
/// Turns a message of the <c>readings</c> topic into readings of each survey's sampled meters. It is for one thread,
/// and allocates only for a rejection or a <c>timeFormat</c>.
/// </summary>
internal sealed class MessageDecoder
{
    /// <summary>One for each set of field names. Surveys that share names share a scan.</summary>
    private readonly JsonFields[] _shapes;
    private readonly Target[] _targets;

    /// <summary>Every meter that any survey samples, and for each the surveys that do, with its index there.</summary>
    private readonly IdTable _meters;
    private readonly Member[][] _members;

    private readonly List<(int Survey, Fault Fault, JsonFields Shape)> _faults = [];

    private readonly IMessageFormat? _otherFormat;

    /// <param name="surveys">Those that read the topic.</param>
    /// <param name="otherFormat">The form that messages may take besides plain JSON.</param>
    public MessageDecoder(IReadOnlyList<Survey> surveys, IMessageFormat? otherFormat = null)
    {
        _otherFormat = otherFormat;
        var shapes = new Dictionary<(string?, string?, string?), JsonFields>();
        var members = new Dictionary<string, Member[]>();
        _targets = new Target[surveys.Count];
        for (var index = 0; index < surveys.Count; index++)
        {
            var (input, meters) = (surveys[index].Input, surveys[index].Roster.Ids);
            var names = (input.Meter, input.Time, input.Value);
            shapes.TryAdd(names, new JsonFields(input));
            _targets[index] = new Target(
                shapes[names], new ReadingRules(surveys[index]), new NumberReader(input.DecimalMark, pointIsUsual: true));
            for (var meter = 0; meter < meters.Length; meter++)
            {
                members[meters[meter]] = [.. members.GetValueOrDefault(meters[meter], []), new Member(index, meter)];
            }
        }

        _shapes = [.. shapes.Values];
        _meters = new IdTable([.. members.Keys], utf8: true);
        _members = [.. members.Values];
    }

    /// <summary>Returns the number of readings seen; an unreadable message counts as one. A null Kafka value is an empty payload.</summary>
    /// <exception cref="FormatUnavailableException">The sink has heard nothing. Offer the message again later.</exception>
    public int Decode(ReadOnlySpan<byte> payload, long nowUnixSeconds, IDecodedSink sink)
    {
        var text = payload;
        var isRestated = _otherFormat is not null && payload is not [(byte)'{' or (byte)'[', ..]
            && payload.Length <= Limits.MessageBytes && _otherFormat.Recognises(payload);
        if (isRestated && _otherFormat!.ToJson(payload, out text) is { } unreadable)
        {
            sink.Reject(new Rejection(unreadable.Reason, unreadable.Explanation, null, null, ..payload.Length));
            return 1;
        }

        var (start, end) = JsonElements.Trim(text);
        var json = text[start..end];
        var isArray = json is [(byte)'[', ..];
        var fault = payload.Length > Limits.MessageBytes ? Fault.MessageTooLarge
            : json.IsEmpty ? Fault.EmptyMessage
            : isArray && JsonElements.HasMoreThan(json, Limits.ReadingsPerMessage) ? Fault.TooManyReadings
            : null;
        if (fault is not null)
        {
            sink.Reject(new Rejection(fault.Reason, fault.Explanation, null, null, ..payload.Length));
            return 1;
        }

        if (!isArray)
        {
            if (!TryDecode(json, nowUnixSeconds, sink, out var accepted))
            {
                Reject(json, accepted, null, ..payload.Length, sink);
            }

            return 1;
        }

        var count = 0;
        for (var elements = new JsonElements(json); elements.MoveNext(); count++)
        {
            var (from, to) = elements.Current;
            if (!TryDecode(json[from..to], nowUnixSeconds, sink, out var accepted))
            {
                Reject(json[from..to], accepted, count, isRestated ? ..payload.Length : (start + from)..(start + to), sink);
            }
        }

        return count;
    }

    private static Fault? Read(ReadOnlySpan<byte> json, Target target, int meter, long now, out Reading reading)
    {
        reading = default;
        var draft = new Draft { Meter = meter, Unit = target.Rules.Unit };
        target.Numbers.Forget();
        var mapping = default(Mapping);
        return target.Shape.Read(json, target.Rules, target.Numbers, ref draft)
            ?? (target.Numbers.Doubt is not null ? Fault.AmbiguousNumber : null)
            ?? (draft.Stamp.Order == DateOrder.Open ? Fault.AmbiguousDate : target.Rules.Locate(draft.Stamp, out mapping))
            ?? (mapping.Kind == MappingKind.Repeated ? Fault.AmbiguousTime : target.Rules.Complete(draft, mapping.Late, now, out reading));
    }

    /// <summary>
    /// Accepts or skips one reading. False leaves its faults in <see cref="_faults"/>, with survey -1 for those of no one survey.
    /// </summary>
    private bool TryDecode(ReadOnlySpan<byte> json, long now, IDecodedSink sink, out bool accepted)
    {
        _faults.Clear();
        accepted = false;
        var (named, complete) = (false, false);
        (Fault Fault, JsonFields Shape)? unreadable = null;
        foreach (var shape in _shapes)
        {
            var fault = shape.Scan(json) ?? (shape.Has(Field.Meter) ? null : Fault.NoMeterField);
            var id = fault is null ? shape.Meter(json) : default;
            if (id.IsEmpty)
            {
                unreadable = unreadable is null || unreadable.Value.Fault == Fault.NoMeterField
                    ? (fault ?? Fault.InvalidMeter, shape)
                    : unreadable;
                continue;
            }

            (named, complete) = (true, complete || shape.Missing is null);
            var known = _meters.Find(id);
            foreach (var (survey, meter) in known < 0 ? [] : _members[known])
            {
                if (_targets[survey].Shape != shape)
                {
                    continue;
                }

                if (Read(json, _targets[survey], meter, now, out var reading) is { } refusal)
                {
                    _faults.Add((survey, refusal, shape));
                }
                else
                {
                    sink.Accept(survey, reading);
                    accepted = true;
                }
            }
        }

        if (!named && unreadable is { } cause)
        {
            _faults.Add((-1, cause.Fault, cause.Shape));
        }
        else if (complete && _faults.Count > 0)
        {
            // The message is written for another survey's names.
            _faults.RemoveAll(static entry => entry.Shape.Missing is not null);
        }

        if (!accepted && _faults.Count == 0)
        {
            sink.Skip();
        }

        return _faults.Count == 0;
    }

    private void Reject(ReadOnlySpan<byte> json, bool accepted, int? element, Range bytes, IDecodedSink sink)
    {
        foreach (var (survey, _, _) in _faults.Where(entry => entry.Fault == Fault.OffGrid))
        {
            sink.Misfit(survey);
        }

        var first = _faults[0].Fault;
        var agreed = !accepted && _faults.TrueForAll(entry => entry.Fault == first);
        foreach (var (survey, fault, shape) in _faults.Take(agreed ? 1 : _faults.Count))
        {
            sink.Reject(new Rejection(fault.Reason, fault.Describe(shape.Text(json, fault.Field)), element, agreed ? null : survey, bytes));
        }
    }

    private readonly record struct Member(int Survey, int Meter);

    private sealed record Target(JsonFields Shape, ReadingRules Rules, NumberReader Numbers);
}
