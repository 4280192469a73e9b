using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>What the files of one command share: the sample's ids, the spool, and the checks that look across files.</summary>
internal sealed class FileBatch(SurveySettings settings, Roster roster, long now)
{
    /// <summary>Enough conflicts to show, where they are nearly all of the rows, that the times are misread.</summary>
    private const int ManyConflicts = 20;

    /// <summary>Each meter's latest start plus one. While every reading passes it, none can be a repeat.</summary>
    private readonly long[] _latest = new long[roster.Count];
    private bool _mayRepeat;

    public SurveySettings Settings => settings;

    public Roster Roster => roster;

    /// <summary>In Unix seconds.</summary>
    public long Now => now;

    public IdTable Meters { get; } = new(roster.Ids, utf8: false);

    public ReadingSpool Spool { get; } = new();

    /// <summary>A file for each hour shows its spacing only beside the others.</summary>
    public SpacingCheck? Spacing { get; private set; }

    public bool HasSeveralFiles => Spacing is not null;

    /// <summary>Call it before the first of them is read.</summary>
    public void ExpectSeveralFiles() => Spacing ??= new SpacingCheck(settings, roster);

    public void Add(in Reading reading)
    {
        _mayRepeat |= reading.Start.Seconds < _latest[reading.Meter];
        _latest[reading.Meter] = reading.Start.Seconds + 1;
        Spool.Add(reading);
    }

    public void Finish(TextWriter feedback)
    {
        Spacing?.Judge("the files together");
        if (HasSeveralFiles)
        {
            var meters = _latest.Length - _latest.AsSpan().Count(0);
            feedback.WriteLine(
                $"In all: {UserText.Count(Spool.Count, "reading")} of {UserText.Number(meters)} of "
                + $"{UserText.Count(_latest.Length, "meter")}.");
        }

        if (_mayRepeat)
        {
            ReportRepeats(feedback);
        }
    }

    private string Place(Reading reading) => $"{UserText.Quote(roster[reading.Meter])} at {FileReport.Time(reading.Start.Seconds)}";

    private void ReportRepeats(TextWriter feedback)
    {
        var previous = new Reading[_latest.Length];
        var (repeats, conflicts, example) = (0L, 0L, default(Reading));
        foreach (var batch in Spool.InTimeOrder())
        {
            foreach (ref readonly var reading in batch.Span)
            {
                ref var last = ref previous[reading.Meter];
                if (last.Start == reading.Start && last with { Value = reading.Value } == reading)
                {
                    repeats += last.Value == reading.Value ? 1 : 0;
                    example = last.Value != reading.Value && conflicts++ == 0 ? reading : example;
                }

                last = reading;
            }
        }

        if (conflicts >= ManyConflicts && conflicts > 0.8 * Spool.Count)
        {
            throw new InputException(
                $"Nearly every row has the meter and time of another, with a different value, as {Place(example)} does. "
                + "If the time of day has a column of its own, write it as HH:mm and name it in input.time.");
        }

        if (repeats > 0)
        {
            feedback.WriteLine($"Repeated, and counted once: {UserText.Count(repeats, "reading")}.");
        }

        if (conflicts > 0)
        {
            feedback.WriteLine(
                $"warning: {UserText.Count(conflicts, "conflict")} between rows for one meter, time and revision, "
                + $"the first for {Place(example)}. The later row wins. "
                + "If the rows are separate channels, keep one or add them up first.");
        }
    }
}
