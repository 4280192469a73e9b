using StreamSurvey.Contracts;
using StreamSurvey.Statistics;

namespace StreamSurvey.Estimator;

/// <summary>
/// The times for which the whole population has no estimate. After an edit, only there may readings that were accepted
/// be replaced with no command, since no figure was made of them.
/// </summary>
internal sealed class BlankTimes
{
    /// <summary>Beyond so many, the oldest count as estimated.</summary>
    private const int MostRanges = 1000;

    /// <summary>In time order. The last has no end, and starts at or before the window's.</summary>
    public List<TimeRange> Ranges { get; set; } = [];

    /// <summary>The same as they were before an edit, until the feed has been read again. Otherwise null.</summary>
    public List<TimeRange>? BeforeEdit { get; set; }

    /// <summary>The fingerprint of the input settings that <see cref="Ranges"/> arose under.</summary>
    public string? Input { get; set; }

    /// <summary>What new settings make of the old readings says nothing of whether those were read rightly.</summary>
    public void NoteInput(string input)
    {
        if (Input is not null && Input != input)
        {
            BeforeEdit ??= [.. Ranges];
        }

        Input = input;
    }

    /// <summary>Takes a window as it now stands.</summary>
    /// <param name="grid">The survey's.</param>
    /// <param name="window">Its slots.</param>
    /// <param name="band">The whole population's. Without it, every slot counts as estimated.</param>
    public void Note(SlotGrid grid, SlotRange window, BandEstimate? band)
    {
        var start = grid.TimeOf(window.Start);
        while (Ranges is [.., var last] && last.End > start)
        {
            Ranges.RemoveAt(Ranges.Count - 1);
            if (last.Start < start)
            {
                Ranges.Add(last with { End = start });
            }
        }

        for (var slot = window.Start; band is not null && slot < window.End; slot++)
        {
            if (slot < band.FirstSlot || double.IsNaN(band.Mean[(int)(slot - band.FirstSlot)]))
            {
                Append(new(grid.TimeOf(slot), grid.TimeOf(slot + 1)));
            }
        }

        Append(TimeRange.From(grid.TimeOf(window.End)));
        Ranges.RemoveRange(0, Math.Max(0, Ranges.Count - MostRanges));
    }

    /// <summary>The parts of a span that were blank under the settings before the last edit.</summary>
    public TimeRange[] In(TimeRange span) => [.. (BeforeEdit ?? Ranges).Select(span.Intersect).OfType<TimeRange>()];

    /// <summary>The first instant of a span that had an estimate then, if any did.</summary>
    public UnixTime? FirstEstimatedIn(TimeRange span)
    {
        var time = span.Start;
        foreach (var blank in In(span))
        {
            time = blank.Contains(time) ? blank.End : time;
        }

        return time < span.End ? time : null;
    }

    private void Append(TimeRange range)
    {
        if (Ranges is [.., var last] && last.End == range.Start)
        {
            Ranges[^1] = last.Union(range);
        }
        else
        {
            Ranges.Add(range);
        }
    }
}
