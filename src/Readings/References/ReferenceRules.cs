using System.Diagnostics.CodeAnalysis;
using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>
/// Checks the fields of one survey's references, from a file or a message. The survey's <c>input</c> describes its
/// readings, and has no say here: a mean is in kWh, and a time is a slot's start. For one thread.
/// </summary>
internal sealed class ReferenceRules(Survey survey)
{
    private const string TimeRemedy = "Give the slot's start, like 2013-01-14T00:00:00Z";

    private readonly ReadingRules _times = new(survey with { Input = new InputSettings() });
    private readonly HashSet<string> _domains = [.. survey.DomainNames];

    /// <summary>
    /// The kind of a reference that states none: the one that the survey uses, or null if it uses both.
    /// </summary>
    public ReferenceKind? UsualKind { get; } = (survey.Census is not null, survey.HasForecastRule) switch
    {
        (true, true) => null,
        (false, true) => ReferenceKind.Forecast,
        _ => ReferenceKind.Census,
    };

    /// <summary>Makes a reference of some fields, or says what is wrong with them.</summary>
    public bool TryRead(
        in ReferenceFields fields, out Reference reference, [NotNullWhen(false)] out ReferenceFault? fault)
    {
        var domain = DomainDefinition.All;
        var kind = ReferenceKind.Census;
        var slot = default(Slot);
        fault = ReadDomain(fields.Domain, ref domain) ?? ReadKind(fields.Kind, ref kind)
            ?? ReadSlot(fields.Time, ref slot) ?? CheckMean(fields.Mean);
        reference = new(domain, kind, slot, fields.Mean);
        return fault is null;
    }

    private static ReferenceFault? CheckMean(double mean) => Math.Abs(mean) > Limits.ValueMagnitude
        ? new("invalidValue", "mean is beyond any load. Give kWh per meter and slot.")
        : null;

    private ReferenceFault? ReadDomain(string text, ref string domain)
    {
        if (!_domains.TryGetValue(text.Length == 0 ? domain : text, out var known))
        {
            return new(
                "unknownDomain",
                $"domain is {UserText.Quote(text)}, which is not among {UserText.Some(_domains)}."
                + UserText.Suggest(text, _domains));
        }

        domain = known;
        return null;
    }

    private ReferenceFault? ReadKind(string text, ref ReferenceKind kind)
    {
        if (text.Length == 0 && UsualKind is { } usual)
        {
            kind = usual;
            return null;
        }

        return Choices.TryParse(text, out kind)
            ? null
            : new("invalidKind", $"kind is {UserText.Quote(text)}, and must be census or forecast.");
    }

    private ReferenceFault? ReadSlot(string text, ref Slot slot)
    {
        var stated = $"time is {UserText.Quote(text)}";
        if (!_times.TryReadStamp(text, out var stamp) || stamp.Order == DateOrder.Open)
        {
            return new("invalidTime", $"{stated}, which does not name one instant. {TimeRemedy}.");
        }

        var fault = _times.Locate(stamp, out var time);
        if (fault == Fault.NoTimeZone)
        {
            return new("invalidTime", $"{stated}, which has no offset. {TimeRemedy}, or give the survey a timeZone.");
        }

        if (fault is not null || time.Kind != MappingKind.Unique || time.Early < UnixTime.Epoch
            || time.Early > UnixTime.Of(DateTime.MaxValue))
        {
            return new("invalidTime", $"{stated}, which is not one instant from 1970 on. {TimeRemedy}.");
        }

        slot = survey.Grid.SlotOf(time.Early);
        return survey.Grid.TimeOf(slot) == time.Early ? null : new(
            "offGrid",
            $"{stated}, which is not where a slot of {Durations.Format(survey.Grid.IntervalSeconds)} starts. "
            + "Give one mean for each of the survey's slots.");
    }
}

/// <summary>A reference as it was written. A text that is not given is empty, and a mean that is not is NaN.</summary>
internal readonly record struct ReferenceFields(string Domain, string Kind, string Time, double Mean);

/// <summary>Why a reference is refused: a stable code, and a problem that starts in lower case.</summary>
internal sealed record ReferenceFault(string Reason, string Problem);
