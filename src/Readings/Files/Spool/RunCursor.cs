using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>Goes once through a run, a batch at a time.</summary>
internal sealed class RunCursor
{
    /// <summary>The readings that are read back from each run at a time.</summary>
    private const int BatchLength = 2048;

    private readonly ISortedRun _run;
    private readonly SpooledReading[] _entries;
    private readonly ReadingDetails[] _details;
    private readonly Reading[] _readings;
    private int _read;

    // The part of the batch that is not yet taken.
    private int _next;
    private int _end;

    public RunCursor(ISortedRun run)
    {
        _run = run;
        _entries = new SpooledReading[Math.Min(BatchLength, run.Count)];
        _details = run.SharedDetails is { } shared ? [shared] : new ReadingDetails[_entries.Length];
        _readings = new Reading[_entries.Length];
    }

    /// <summary>The next reading's start. It may end the life of the readings that were taken last.</summary>
    public bool TryPeek(out uint start)
    {
        if (_next == _end)
        {
            Refill();
        }

        start = _next < _end ? _entries[_next].Start : 0;
        return _next < _end;
    }

    /// <summary>The batch's next readings that start no later than so.</summary>
    public ReadOnlyMemory<Reading> TakeUpTo(uint lastStart)
    {
        var first = _next;
        for (var beyond = _end; _next < beyond;)
        {
            var middle = (_next + beyond) / 2;
            if (_entries[middle].Start <= lastStart)
            {
                _next = middle + 1;
            }
            else
            {
                beyond = middle;
            }
        }

        return new(_readings, first, _next - first);
    }

    private void Refill()
    {
        _next = 0;
        _end = Math.Min(_entries.Length, _run.Count - _read);
        var entries = _entries.AsSpan(0, _end);
        _run.Read(_read, entries, _details.AsSpan(0, _run.SharedDetails is null ? _end : 0));
        SpooledReading.Unpack(entries, _details, _readings);
        _read += _end;
    }
}
