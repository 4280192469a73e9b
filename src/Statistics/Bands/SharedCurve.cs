namespace StreamSurvey.Statistics;

/// <summary>
/// One list of successive windows' results. A window that only adds slots to the last one shares its array, in which no
/// value that has been handed out is ever written again.
/// </summary>
/// <param name="spareSlots">The room for later slots in each array. With none, each list is a plain array.</param>
internal sealed class SharedCurve(int spareSlots)
{
    private double[] _values = [];

    /// <summary>The slot of the array's first value, and the last window's slots.</summary>
    private long _origin;
    private long _start;
    private long _end;

    /// <summary>The last window's values. They never change.</summary>
    public ArraySegment<double> Values => new(_values, (int)(_start - _origin), (int)(_end - _start));

    /// <summary>The <see cref="Values"/>, as an array if they fill theirs.</summary>
    public IReadOnlyList<double> ToList() => Values.Count == _values.Length ? _values : (IReadOnlyList<double>)Values;

    /// <summary>Turns to a window, and returns the room for those of its last values that must be written.</summary>
    /// <param name="start">Its first slot.</param>
    /// <param name="end">The slot after its last.</param>
    /// <param name="changedFrom">Its slots before this one have the values that they had in the last window.</param>
    public Span<double> MoveTo(long start, long end, long changedFrom)
    {
        bool onlyAdds = _start <= start && start <= _end && _end <= Math.Min(changedFrom, end);
        long first = _end;
        if (!onlyAdds || end > _origin + _values.Length || spareSlots == 0)
        {
            _values = new double[end - start + spareSlots];
            _origin = start;
            first = start;
        }

        _start = start;
        _end = end;
        return _values.AsSpan((int)(first - _origin), (int)(end - first));
    }

    /// <summary>Turns to a window whose values are all at hand.</summary>
    public IReadOnlyList<double> Follow(ReadOnlySpan<double> values, long end, long changedFrom)
    {
        var room = MoveTo(end - values.Length, end, changedFrom);
        values[^room.Length..].CopyTo(room);
        return ToList();
    }
}
