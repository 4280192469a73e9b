using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>
/// Reads scanned messages by a survey's settings, for every survey that has the same. With no file around them, each
/// must be clear by itself. Only a clash with an earlier message takes a memory to see.
/// </summary>
internal sealed class SurveyReader
{
    private readonly ReadingRules _rules;
    private readonly NumberReader _numbers;
    private readonly SlotGrid _grid;
    private readonly RepeatRuns? _runs;
    private readonly LabelledRepeats? _labelled;
    private readonly List<Reading> _objections = [];

    /// <param name="settings">Give the grid, the zone and the <c>input</c> keys.</param>
    /// <param name="fields">Scans under its names. Surveys with the same names share one.</param>
    /// <param name="meters">How many meters all the surveys sample.</param>
    public SurveyReader(SurveySettings settings, JsonFields fields, int meters)
    {
        _rules = new ReadingRules(settings);
        _numbers = new NumberReader(settings.Input.DecimalMark, pointIsUsual: true);
        _grid = settings.Grid;
        if (settings.Input.Channel is null)
        {
            _runs = new(meters);
            _labelled = new(meters, Math.Min(_rules.Seconds, _grid.IntervalSeconds));
        }

        Drafts = new JsonDrafts(fields, _rules, _numbers, settings.TimeZone);
    }

    public JsonDrafts Drafts { get; }

    /// <summary>
    /// The undeclared channels that the last object showed, in its own meter's slots or in others'. Each meter is given
    /// by its place among all the sampled ones.
    /// </summary>
    public List<Reading> Objections => _objections;

    /// <summary>Gives the sink each reading of a scanned object, and returns the first fault.</summary>
    /// <param name="json">The object.</param>
    /// <param name="place">Its meter's place among all the sampled ones.</param>
    /// <param name="members">The surveys that sample its meter.</param>
    /// <param name="now">The present.</param>
    /// <param name="sink">Takes the readings.</param>
    /// <param name="accepted">Set once the sink takes a value.</param>
    /// <param name="description">The fault in words, with the text at fault.</param>
    public Fault? Read(
        ReadOnlySpan<byte> json, int place, ReadOnlySpan<SurveyMeter> members, UnixTime now, IDecodedSink sink,
        ref bool accepted, out string? description)
    {
        Fault? first = null;
        description = null;
        _objections.Clear();
        var count = Drafts.Begin(json);
        for (var index = 0; index < count; index++)
        {
            _numbers.Forget();
            var fault = Drafts.Read(json, index, members[0].Meter, out var draft);
            if (fault is null && _numbers.Doubt is not null)
            {
                fault = Fault.AmbiguousNumber;
                draft.Reject(fault);
            }

            if (draft.Channel.IsSkipped)
            {
                foreach (var member in Drafts.Change == Change.None ? members : [])
                {
                    sink.Miss(member, Fault.UnlistedChannel, fitsAnother: false);
                }
            }
            else if (fault is null || draft.Status == ReadingStatus.Rejected)
            {
                var later = Complete(ref draft, now, out var reading);
                if (later is null || reading.IsObjection || ReadingRules.MarksGap(draft, reading))
                {
                    foreach (var (survey, meter) in members)
                    {
                        sink.Accept(survey, reading with { Meter = meter });
                        if (_rules.ExtraHour is { } hour)
                        {
                            sink.Accept(survey, hour with { Meter = meter });
                        }
                    }
                }

                if (later is null && _runs is not null && reading.Channel.IsWholeMeter)
                {
                    FindChannels(json, place, reading);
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

        return first;
    }

    private void FindChannels(ReadOnlySpan<byte> json, int place, in Reading reading)
    {
        if (_labelled!.Observe(place, reading, json, Drafts.Unused) is { } labelled)
        {
            labelled.ForEach(found => Object(found.Meter, found.Reading));
        }

        if (_runs!.Observe(place, reading) is { } run)
        {
            foreach (var repeated in run)
            {
                Object(place, repeated);
            }
        }
    }

    private void Object(int place, in Reading reading)
    {
        var slots = _grid.SlotsOf(reading);
        for (var slot = slots.Start; slot < slots.End; slot++)
        {
            _objections.Add(Reading.Objecting(Objection.OtherChannel, place, _grid, slot, reading.Revision));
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
}
