using System.Numerics;
using System.Text.Json;

namespace StreamSurvey.Readings;

/// <summary>
/// Turns a scanned JSON reading into drafts: one, or one for each channel's key. Files and messages both use it.
/// </summary>
/// <param name="fields">Has scanned the reading that each call is given.</param>
/// <param name="rules">One survey's.</param>
/// <param name="numbers">Reads values that are written as strings.</param>
internal sealed class JsonDrafts(JsonFields fields, ReadingRules rules, NumberReader numbers)
{
    private const int StatedChannel =
        (1 << (int)Field.ImportChannel) | (1 << (int)Field.ExportChannel) | (1 << (int)Field.NetChannel);

    private const int OptionalFields = -1 << (int)Field.Channel;

    public JsonFields Fields => fields;

    public UnusedFields Unused { get; } = new(fields, rules);

    /// <summary>The unit that the settings or the value's name give, if they do.</summary>
    public Unit? StatedUnit { get; init; } = rules.StatedUnit;

    /// <summary>What the time's name shows it to mark, beyond what the settings say.</summary>
    public StampEdge Edge { get; init; }

    /// <summary>How many drafts the reading gives. A faulty reading counts as one.</summary>
    public int Count => HasChannelKeys ? fields.ChannelCount : 1;

    /// <summary>Which needed field is absent, if any, apart from the meter.</summary>
    public Fault? Missing
    {
        get
        {
            if (!fields.Has(Field.Time) && !fields.Has(Field.Date))
            {
                return Fault.NoTimeField;
            }

            if (fields.Names.NeedsChannel && !HasChannelKeys && !fields.Has(Field.Channel)
                && (fields.Found & StatedChannel) == 0)
            {
                return Fault.NoChannelField;
            }

            return fields.Has(Field.Value) || HasChannelKeys ? null : Fault.NoValueField;
        }
    }

    private bool HasChannelKeys => fields.ChannelCount > 0 && (fields.Found & StatedChannel) == 0;

    /// <summary>An object's values by their paths, with dots between nested keys; none if it is not valid.</summary>
    public static List<JsonText> Flatten(ReadOnlySpan<byte> json)
    {
        static IEnumerable<JsonText> Values(JsonElement parent) => parent.EnumerateObject()
            .SelectMany(child => child.Value.ValueKind == JsonValueKind.Object
                ? Values(child.Value).Select(value => value with { Path = $"{child.Name}.{value.Path}" })
                : [new JsonText(child.Name, child.Value.ToString())]);
        try
        {
            return [.. Values(JsonElement.Parse(json)).DistinctBy(value => value.Path)];
        }
        catch (Exception failure) when (failure is JsonException or InvalidOperationException)
        {
            return [];
        }
    }

    /// <summary>Reads one draft. A missing value is NaN, and no fault yet.</summary>
    /// <param name="json">The scanned reading.</param>
    /// <param name="index">Each below <see cref="Count"/> in turn, from 0.</param>
    /// <param name="meter">Its place in the roster.</param>
    /// <param name="draft">
    /// Of no further use if its channel is skipped; nor after a fault, unless it is
    /// <see cref="ReadingStatus.Rejected"/>.
    /// </param>
    public Fault? Read(ReadOnlySpan<byte> json, int index, int meter, out Draft draft)
    {
        draft = new Draft { Meter = meter, Unit = StatedUnit ?? rules.Unit, Edge = Edge };
        if (Missing is { } missing)
        {
            return missing;
        }

        if (index == 0)
        {
            Unused.LookThrough(json);
        }

        if (HasChannelKeys)
        {
            rules.Optional.SetChannel(rules.Channels.Named(fields.SelectChannel(index)), ref draft);
        }

        Fault? optionalFault = null;
        for (var rest = fields.Found & OptionalFields; rest != 0 && optionalFault is null; rest &= rest - 1)
        {
            var field = (Field)BitOperations.TrailingZeroCount(rest);
            optionalFault = rules.Optional.Read(field, fields.Text(json, field), ref draft);
        }

        if (Unused.HasRoles)
        {
            optionalFault ??= Unused.Read(json, takesLabels: StatedUnit is null, ref draft);
        }

        if (draft.Channel.IsSkipped)
        {
            return null;
        }

        if (ReadStamps(json, ref draft) is { } timeFault)
        {
            return timeFault;
        }

        var fault = fields.ReadValue(json, numbers, out draft.Value) ?? optionalFault;
        if (fault is not null)
        {
            draft.Reject(fault);
        }

        return fault;
    }

    private Fault? ReadStamps(ReadOnlySpan<byte> json, ref Draft draft)
    {
        var fault = fields.Has(Field.Date)
            ? ReadPair(json, ref draft)
            : rules.ReadStamp(fields.Text(json, Field.Time), ref draft);
        if (fields.Names.IsUtc)
        {
            draft.Stamp = draft.Stamp with { Kind = StampKind.Utc };
        }

        if (fields.Has(Field.OtherTime))
        {
            var date = fields.Text(json, fields.Has(Field.OtherDate) ? Field.OtherDate : Field.Date);
            rules.ReadOtherStamp(date, fields.Text(json, Field.OtherTime), fields.Names.IsUtc, ref draft);
        }
        else if (fault is null && Unused.HasRoles)
        {
            ReadEdges(json, ref draft);
        }

        return fault;
    }

    /// <summary>Reads a start or an end that stands beside the time, as <see cref="TimeColumns"/> does.</summary>
    private void ReadEdges(ReadOnlySpan<byte> json, ref Draft draft)
    {
        var input = rules.Input;
        var isBare = fields.Names.TimeEdge == StampEdge.Unstated;
        var marksEnd = rules.Times.MarksEnd(draft);

        // A time that is named for its edge outranks a bare one, which may be when the message was sent.
        var own = marksEnd ? StampEdge.End : StampEdge.Start;
        if (isBare && input.Time is null && StampAt(json, own) is { } named && named.IsWithinADayOf(draft.Stamp))
        {
            draft.Stamp = named;
            isBare = false;
        }

        var edge = marksEnd ? StampEdge.Start : StampEdge.End;
        if (fields.Names.TimeEdge == edge || StampAt(json, edge) is not { } other)
        {
            return;
        }

        if (isBare && other == draft.Stamp)
        {
            draft.Edge = input.StatesStamp ? draft.Edge : edge;
        }
        else if (!isBare || other.IsWithinADayOf(draft.Stamp))
        {
            rules.SetOtherStamp(other, ref draft);
        }
    }

    private Stamp? StampAt(ReadOnlySpan<byte> json, StampEdge edge)
    {
        var date = Unused.TimeAt(json, edge, TimePart.Date);
        var time = Unused.TimeAt(json, edge, TimePart.Time);
        if (!fields.Has(Field.Date))
        {
            time = time.IsEmpty ? date : time;
            date = default;
        }
        else if (date.IsEmpty)
        {
            date = fields.Text(json, Field.Date);
        }

        return time.IsEmpty ? null : rules.EdgeStamp(date, time, fields.Names.IsUtc);
    }

    /// <summary>
    /// A date with an offset is a whole time, and needs no time of day. That is how <c>send</c> writes it.
    /// </summary>
    private Fault? ReadPair(ReadOnlySpan<byte> json, ref Draft draft)
    {
        var date = fields.Text(json, Field.Date);
        if (fields.Has(Field.Time))
        {
            return rules.ReadStamp(date, fields.Text(json, Field.Time), ref draft);
        }

        return rules.ReadStamp(date, ref draft) is null && draft.Stamp.Kind == StampKind.Utc ? null : Fault.NoTimeField;
    }
}

/// <summary>A value within a JSON reading, as text.</summary>
internal sealed record JsonText(string Path, string Text);
