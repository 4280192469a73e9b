using System.Runtime.CompilerServices;
using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>
/// Notices values that only ever rise with time, as a cumulative register's do. A load falls about as often as it
/// rises. It follows the first channel of each meter, and passes over zeros, which a register shows when it drops out.
/// </summary>
internal sealed class RegisterCheck(InputSettings input, Roster roster)
{
    /// <summary>Enough rises to suspect a meter, to trust its level as evidence, and to need no more.</summary>
    private const int FewRises = 3;
    private const int SeveralRises = 8;
    private const int ManyRises = 40;

    /// <summary>A register falls only when it is reset or rolls over.</summary>
    private const int RisesPerFall = 20;

    /// <summary>A meter with more falls than this, and than a quarter of its rises, is plainly a load.</summary>
    private const int FallsOfALoad = 8;

    private readonly PerMeter<Track> _tracks = new(roster.Count);

    public void Reset() => _tracks.Clear();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Observe(in Reading reading)
    {
        ref var track = ref _tracks[reading.Meter];
        if (!track.IsLoad && reading.Value != 0)
        {
            Follow(ref track, reading);
        }
    }

    /// <summary>
    /// Throws where registers would be read as intervals. Returns a warning where it can only suspect.
    /// </summary>
    public string? Judge(string name)
    {
        var seen = new List<int>(_tracks.Met).FindAll(meter => _tracks[meter].Seen);
        if (input.Cumulative)
        {
            var loads = seen.FindAll(meter => _tracks[meter].IsLoad);
            return loads.Count * 2 > seen.Count
                ? $"the values of {Some(loads)} often fall, as no register does. "
                    + "If each is the energy of one interval, remove input.cumulative."
                : null;
        }

        var rising = seen.FindAll(meter => _tracks[meter].KeepsRising);
        var isSuspect = rising.Count * 2 > seen.Count || rising.Exists(meter => _tracks[meter].Rises >= ManyRises);
        if (input.DeniesCumulative || !isSuspect)
        {
            return null;
        }

        var problem = $"the values of {Some(rising)} keep rising, like cumulative registers. If they are registers, "
            + "set input.cumulative to true. If each is the energy of one interval, set it to false.";
        return rising.Count(meter => _tracks[meter].IsSurelyRegister) * 2 > seen.Count
            ? throw new InputException($"{name}: {problem}")
            : problem;
    }

    private static void Follow(ref Track track, in Reading reading)
    {
        if (!track.Seen)
        {
            track.Channel = reading.Channel;
            track.Earliest = UnixTime.MaxValue;
        }
        else if (reading.Channel != track.Channel || reading.Start == track.Time)
        {
            return;
        }
        else
        {
            var slope = (reading.Value - track.Value) / (reading.Start - track.Time);
            track.Count(slope * Math.Max(1, reading.Seconds));
        }

        if (reading.Start < track.Earliest)
        {
            track.Earliest = reading.Start;
            track.EarliestValue = reading.Value;
        }

        track.Seen = true;
        track.Value = reading.Value;
        track.Time = reading.Start;
    }

    private string Some(List<int> meters) =>
        $"{UserText.Count(meters.Count, "meter")}, such as {UserText.Quote(roster[meters[0]])},";

    private struct Track
    {
        public double Value;
        public double EarliestValue;

        /// <summary>The sum of its rises, each in kWh over one span.</summary>
        public double Risen;
        public UnixTime Time;
        public UnixTime Earliest;
        public Channel Channel;
        public int Rises;
        public int Falls;
        public bool Seen;
        public bool IsLoad;

        /// <summary>Whether its rises differ in size. An even ramp from zero is more likely a test pattern.</summary>
        public bool IsUneven;

        public readonly bool KeepsRising =>
            Falls * (long)RisesPerFall <= Rises && (Rises >= FewRises || (EarliestValue >= 100 && RisesHeld > 1000));

        public readonly bool IsSurelyRegister =>
            (Rises >= SeveralRises && RisesHeld > 100) || (Rises >= ManyRises && (IsUneven || RisesHeld > 10));

        /// <summary>How many of its mean rises its first value already held.</summary>
        private readonly double RisesHeld => Rises == 0 ? 0 : EarliestValue * Rises / Risen;

        public void Count(double rise)
        {
            if (rise > 0)
            {
                IsUneven |= Rises > 0 && Math.Abs((rise * Rises) - Risen) > 1e-6 * Risen;
                Risen += rise;
                Rises++;
            }
            else if (rise < 0)
            {
                IsLoad = ++Falls > FallsOfALoad && Falls * 4 > Rises;
            }
        }
    }
}
