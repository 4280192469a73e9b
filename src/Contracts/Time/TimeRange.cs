namespace StreamSurvey.Contracts;

/// <summary>The instants from <paramref name="Start"/> up to <paramref name="End"/>, which is excluded.</summary>
internal readonly record struct TimeRange(UnixTime Start, UnixTime End)
{
    public static TimeRange From(UnixTime start) => new(start, UnixTime.MaxValue);

    public bool Contains(UnixTime time) => time >= Start && time < End;

    /// <summary>Null if they share no instant.</summary>
    public TimeRange? Intersect(TimeRange other)
    {
        var shared = new TimeRange(UnixTime.Max(Start, other.Start), UnixTime.Min(End, other.End));
        return shared.Start < shared.End ? shared : null;
    }

    /// <summary>The shortest range that holds both.</summary>
    public TimeRange Union(TimeRange? other) =>
        other is var (start, end) ? new(UnixTime.Min(Start, start), UnixTime.Max(End, end)) : this;
}
