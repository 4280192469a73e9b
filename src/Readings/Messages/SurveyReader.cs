using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>
/// Reads scanned messages by a survey's settings, for every survey that has the same. With no file around them, each
/// must be clear by itself.
/// </summary>
internal sealed class SurveyReader
{
    private readonly ReadingRules _rules;
    private readonly NumberReader _numbers;
    private readonly MessageDoubts _unusedFields;

    /// <param name="settings">Give the grid, the zone and the <c>input</c> keys.</param>
    /// <param name="fields">Scans under its names. Surveys with the same names share one.</param>
    public SurveyReader(SurveySettings settings, JsonFields fields)
    {
        _rules = new ReadingRules(settings);
        _numbers = new NumberReader(settings.Input.DecimalMark, pointIsUsual: true);
        _unusedFields = new MessageDoubts(settings.Input, fields, _rules.Unit);
        Drafts = new JsonDrafts(fields, _rules, _numbers);
    }

    public JsonDrafts Drafts { get; }

    /// <summary>Gives the sink each reading of a scanned object, and returns the first fault.</summary>
    /// <param name="json">The object.</param>
    /// <param name="members">The surveys that sample its meter.</param>
    /// <param name="now">The present.</param>
    /// <param name="sink">Takes the readings and the doubts.</param>
    /// <param name="accepted">Set once the sink takes a value.</param>
    /// <param name="description">The fault in words, with the text at fault.</param>
    public Fault? Read(
        ReadOnlySpan<byte> json, ReadOnlySpan<SurveyMeter> members, UnixTime now, IDecodedSink sink, ref bool accepted,
        out string? description)
    {
        Fault? first = null;
        description = null;
        for (var index = 0; index < Drafts.Count; index++)
        {
            _numbers.Forget();
            var fault = Drafts.Read(json, index, members[0].Meter, out var draft);
            if (fault is null && _numbers.Doubt is not null)
            {
                fault = Fault.AmbiguousNumber;
                draft.Reject(fault);
            }

            if (!draft.Channel.IsSkipped && (fault is null || draft.Status == ReadingStatus.Rejected))
            {
                var later = Complete(ref draft, now, out var reading);
                if (later is null || reading.IsObjection || ReadingRules.MarksGap(draft, reading))
                {
                    foreach (var (survey, meter) in members)
                    {
                        sink.Accept(survey, reading with { Meter = meter });
                    }
                }

                accepted |= later is null;
                fault ??= later;
            }

            if (fault is not null && first is null)
            {
                first = fault;
                description = fault.Describe(Drafts.Fields.Text(json, fault.Field));
            }
        }

        TellDoubts(json, members, sink);
        return first;
    }

    private static void Warn(ReadOnlySpan<SurveyMeter> members, Warning warning, IDecodedSink sink)
    {
        foreach (var (survey, _) in members)
        {
            sink.Warn(survey, warning);
        }
    }

    /// <summary>After a fault, the reading may be an objection or the mark of a gap.</summary>
    private Fault? Complete(ref Draft draft, UnixTime now, out Reading reading)
    {
        reading = default;
        if (draft.HasOpenDate)
        {
            return Fault.AmbiguousDate;
        }

        if (_rules.Locate(draft, out var mapping) is { } fault)
        {
            return fault;
        }

        if (draft.HasOtherStamp)
        {
            draft.Seconds = _rules.Times.SpanOf(draft);
        }

        if (mapping.Kind == MappingKind.Repeated)
        {
            return Fault.AmbiguousTime;
        }

        var refusal = _rules.Complete(draft, mapping.Late, now, out reading);
        if (refusal is not null && _rules.ObjectionTo(refusal, draft, mapping.Late, now) is { } objection)
        {
            reading = objection;
        }

        return refusal;
    }

    private void TellDoubts(ReadOnlySpan<byte> json, ReadOnlySpan<SurveyMeter> members, IDecodedSink sink)
    {
        // A message that lacks this survey's fields is meant for another.
        if (_unusedFields.Of(json) is [_, ..] warnings && Drafts.Missing is null)
        {
            foreach (var warning in warnings)
            {
                Warn(members, warning, sink);
            }
        }

        var doubts = _rules.Doubts;
        if (doubts.Count > 0)
        {
            for (var index = 0; index < doubts.Count; index++)
            {
                Warn(members, doubts[index], sink);
            }

            doubts.Clear();
        }
    }
}
