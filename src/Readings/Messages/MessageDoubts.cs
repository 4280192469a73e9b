using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>
/// Judges the fields that one survey's messages have and it does not use. Each set of such fields is looked into once,
/// by its first message.
/// </summary>
internal sealed class MessageDoubts(InputSettings input, JsonFields fields, Unit unit)
{
    private const int MostSets = 256;

    private readonly Dictionary<int, Warning[]> _bySet = [];
    private readonly Warning[] _always = input is { Unit: null, Value: { } value } && UnitNames.IsForeign(value)
        ? [new Warning(Doubts.DoubtfulUnit, UnitEvidence.ForeignName(value))]
        : [];

    /// <summary>The doubts about the reading that the fields have just scanned.</summary>
    public Warning[] Of(ReadOnlySpan<byte> json)
    {
        if (fields.UnusedKeys == 0)
        {
            return _always;
        }

        if (!_bySet.TryGetValue(fields.UnusedKeys, out var warnings))
        {
            // A feed whose keys never repeat is not worth parsing twice.
            return _bySet.Count < MostSets ? _bySet[fields.UnusedKeys] = Judge(json) : _always;
        }

        return warnings;
    }

    private Warning[] Judge(ReadOnlySpan<byte> json)
    {
        var doubts = new Doubts();
        foreach (var (path, text) in JsonDrafts.Flatten(json).Where(value => !fields.Uses(value.Path)))
        {
            if (Judge(path, text) is { } warning)
            {
                doubts.Add(warning);
            }
        }

        return [.. _always, .. Enumerable.Range(0, doubts.Count).Select(index => doubts[index])];
    }

    private Warning? Judge(string path, string text)
    {
        var name = path[(path.LastIndexOf('.') + 1)..];
        var field = $"The field {UserText.Quote(path)}";
        if (FieldNames.HintsAtStatus(name) && !fields.Has(Field.Status))
        {
            return new Warning(
                Doubts.DoubtfulStatus,
                $"{field} looks like a status, but is ignored, so every value counts as actual. "
                + "Name the field and its codes in input.status.");
        }

        var isUnitField = FieldNames.IsUnit(name);
        var said = isUnitField ? UnitNames.Whole(text) : UnitNames.InLabel(text);
        var isForeign = isUnitField ? UnitNames.IsForeign(text) : UnitNames.IsForeignLabel(text);
        var isOtherUnit = isForeign || (said is not null && said != unit);
        if (isOtherUnit && input.Unit is null && !fields.Has(Field.Unit))
        {
            return new Warning(
                Doubts.DoubtfulUnit,
                $"{field} says {UserText.Quote(text)}, but the values are read as {unit}. "
                + "Set input.unit to the right one.");
        }

        if (input is { Value: null, Channel: null } && Unit.InName(name) is { IsPower: false }
            && !ChannelNames.SaysExport(name))
        {
            return new Warning(
                Doubts.OtherValueColumn,
                $"{field} is ignored, and 'value' is read. Name the right one in input.value.");
        }

        var statesSpan = TimeName.Of(name) is { Edge: StampEdge.End, Part: TimePart.Time }
            || FieldNames.OfDuration(name) != Field.None;
        return statesSpan && input is { Interval: null, Cumulative: false } && !fields.Has(Field.Interval)
            ? new Warning(
                Doubts.DoubtfulSpacing,
                $"{field} may give each reading's span, but is ignored. Set input.interval, "
                + "or send the span as 'interval'.")
            : null;
    }
}
