using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>Notices values that only ever rise with time, as a cumulative register's do. A load falls about as often as it rises.</summary>
internal sealed class RegisterCheck(Roster roster)
{
    /// <summary>Enough to suspect a file in which most meters rise so, and to suspect one meter on its own.</summary>
    private const int FewRises = 3;
    private const int ManyRises = 40;

    /// <summary>A register falls only when it is reset or rolls over.</summary>
    private const int RisesPerFall = 20;

    private readonly Track[] _tracks = new Track[roster.Count];

    public void Observe(in Reading reading)
    {
        ref var track = ref _tracks[reading.Meter];
        var trend = track.Seen ? (reading.Value - track.Value) * (reading.Start.Seconds - track.Start) : 0;
        track.Rises += trend > 0 ? 1 : 0;
        track.Falls += trend < 0 ? 1 : 0;
        (track.Seen, track.Value, track.Start) = (true, reading.Value, reading.Start.Seconds);
    }

    /// <summary>A warning, or null.</summary>
    public string? Judge()
    {
        var (seen, rising, steepest) = (0, 0, -1);
        for (var meter = 0; meter < _tracks.Length; meter++)
        {
            var track = _tracks[meter];
            seen += track.Seen ? 1 : 0;
            if (track.Rises >= FewRises && track.Falls * (long)RisesPerFall <= track.Rises)
            {
                rising++;
                steepest = steepest < 0 || track.Rises > _tracks[steepest].Rises ? meter : steepest;
            }
        }

        return rising > 0 && (rising * 2 > seen || _tracks[steepest].Rises >= ManyRises)
            ? $"the values of {UserText.Count(rising, "meter")}, such as {UserText.Quote(roster[steepest])}, keep rising, "
                + "like cumulative registers. Interval values are needed: subtract each register reading from the next."
            : null;
    }

    private struct Track
    {
        public double Value;
        public long Start;
        public int Rises;
        public int Falls;
        public bool Seen;
    }
}
