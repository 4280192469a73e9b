using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>
/// Takes one file's drafts from its layout, and settles what only the whole file can: the order of day and month, the repeated
/// hour, the decimal mark and the spacing.
/// </summary>
internal sealed class FileIntake : IDisposable
{
    private const int UndatedInMemory = 1 << 14;

    private readonly FileBatch _batch;
    private readonly SpacingCheck _spacing;
    private readonly RegisterCheck _registers;
    private RepeatedHours? _repeated;

    // Drafts wait here, in file order, from the first date like 01/02/2024 until one like 13/02/2024.
    private readonly SpillFile<Draft> _spilled = new();
    private Draft[]? _undated;
    private int _undatedCount;
    private DateOrder _order;
    private int _orderLine;

    public FileIntake(FileBatch batch, InputFile file)
    {
        _batch = batch;
        _spacing = new SpacingCheck(Settings, Roster);
        _registers = new RegisterCheck(Roster);
        Rules = new ReadingRules(Settings);
        Report = new FileReport(file, Roster);
    }

    public SurveySettings Settings => _batch.Settings;

    public Roster Roster => _batch.Roster;

    public IdTable Meters => _batch.Meters;

    public ReadingRules Rules { get; }

    public FileReport Report { get; }

    /// <summary>A meter's place in the roster. One outside the sample is counted, and gives -1.</summary>
    public int FindMeter(ReadOnlySpan<char> id)
    {
        var meter = Meters.Find(id);
        if (meter < 0)
        {
            Report.Unsampled(id);
        }

        return meter;
    }

    public void Add(in Draft draft)
    {
        if (draft.Channel.IsSkipped)
        {
            return;
        }

        if (draft.Stamp.Order == DateOrder.Irrelevant && _undated is null)
        {
            Place(draft);
            return;
        }

        NoteOrder(draft.Stamp.Order, draft.Line);
        if (_order != DateOrder.Irrelevant)
        {
            Place(draft with { Stamp = draft.Stamp.In(_order) });
            return;
        }

        _undated ??= new Draft[UndatedInMemory];
        if (_undatedCount == _undated.Length)
        {
            _spilled.Append(_undated);
            _undatedCount = 0;
        }

        _undated[_undatedCount++] = draft;
    }

    /// <summary>Takes what a date shows about the order of day and month.</summary>
    public void NoteOrder(DateOrder order, int line)
    {
        if (order is DateOrder.Irrelevant or DateOrder.Open || order == _order)
        {
            return;
        }

        if (_order != DateOrder.Irrelevant)
        {
            throw new InputException(
                $"{Report.Name}, line {line}: this date and the one on line {_orderLine} put day and month in different orders. "
                + "Export the file again, or set input.timeFormat, such as dd/MM/yyyy HH:mm, to use only the dates that fit it.");
        }

        (_order, _orderLine) = (order, line);
        Report.Understood($"dates are {(order == DateOrder.DayFirst ? "day" : "month")} first, as line {line} shows");
        var spilled = new Draft[Math.Min(_spilled.Count, UndatedInMemory)];
        for (var first = 0L; first < _spilled.Count; first += spilled.Length)
        {
            _spilled.Read(first, spilled);
            PlaceInOrder(spilled);
        }

        PlaceInOrder(_undated.AsSpan(0, _undatedCount));
        _undated = null;
    }

    /// <summary>Ends the use of a number reader, whose doubt would make every value of the file suspect.</summary>
    public void Settle(NumberReader numbers)
    {
        if (numbers.Doubt is { } number)
        {
            throw new InputException($"{Report.Name}: {Fault.AmbiguousNumber.Describe(number)}");
        }

        if (numbers.UsedDecimalComma)
        {
            Report.Understood("decimal commas");
        }
    }

    public void Finish()
    {
        if (_undated is not null)
        {
            _spilled.Read(0, _undated.AsSpan(0, _spilled.Count > 0 ? 1 : 0));
            throw new InputException($"{Report.Name}, line {_undated[0].Line}: {Fault.AmbiguousDate.Explanation}");
        }

        if (_repeated is not null)
        {
            foreach (var (draft, instant) in _repeated.Resolve(_spacing.Direction))
            {
                Complete(draft, instant);
            }
        }

        Report.Warn(_spacing.Judge(Report.Name));
        Report.Warn(_registers.Judge());
        Report.WarnOfAlteredIds();
        Report.ThrowIfUseless();
    }

    public void Dispose() => _spilled.Dispose();

    private void PlaceInOrder(ReadOnlySpan<Draft> drafts)
    {
        foreach (var draft in drafts)
        {
            Place(draft with { Stamp = draft.Stamp.In(_order) });
        }
    }

    private void Place(in Draft draft)
    {
        if (Rules.Locate(draft.Stamp, out var mapping) is { } fault)
        {
            if (fault == Fault.NoTimeZone)
            {
                throw new InputException($"{Report.Name}, line {draft.Line}: {fault.Explanation}");
            }

            Report.SetAside(double.IsNaN(draft.Value) ? Fault.MissingValue : fault, draft);
        }
        else if (mapping.Kind != MappingKind.Unique)
        {
            (_repeated ??= new()).Add(draft, mapping);
        }
        else
        {
            _spacing.Observe(draft, mapping.Late);
            _batch.Spacing?.Observe(draft, mapping.Late);
            Complete(draft, mapping.Late);
        }
    }

    private void Complete(in Draft draft, long? instant)
    {
        var reading = default(Reading);
        if ((instant is { } known ? Rules.Complete(draft, known, _batch.Now, out reading) : Fault.AmbiguousTime) is { } fault)
        {
            Report.SetAside(double.IsNaN(draft.Value) ? Fault.MissingValue : fault, draft);
            return;
        }

        _registers.Observe(reading);
        Report.Used(reading, draft.Stamp.Kind != StampKind.Utc ? Settings.TimeZone : null);
        _batch.Add(reading);
    }
}
