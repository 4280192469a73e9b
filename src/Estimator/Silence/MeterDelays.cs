using StreamSurvey.Contracts;

namespace StreamSurvey.Estimator;

/// <summary>
/// Learns how long each meter of a survey usually keeps a reading back. A reading's wait is how far the stream's time
/// had passed its slot when it came, so neither the wall clock nor the batching has a say in it.
/// </summary>
internal sealed class MeterDelays(Survey survey)
{
    /// <summary>A longer wait is a backlog, and not a habit.</summary>
    private const int LongestDays = 3;

    /// <summary>One meter in so many must report a slot to move the stream's time there.</summary>
    private const int MetersPerMover = 20;

    private readonly SlotGrid _grid = survey.Grid;
    private readonly int _day = survey.SlotsPerDay;
    private readonly int _movers = Math.Max(2, survey.Waves.Min(wave => wave.Sample.Count) / MetersPerMover);
    private readonly Roster _roster = survey.Roster;
    private readonly FeedFront _feed = new();
    private readonly List<FeedFront> _partitions = [];

    /// <inheritdoc cref="FeedFront.ReachedAt"/>
    private long _nowReachedAt;

    /// <summary>The newest slot that has been reported, in any partition.</summary>
    public Slot Front => _feed.Newest;

    /// <summary>The same when the feed last had no backlog.</summary>
    public Slot Now { get; private set; }

    /// <summary>Whether every partition that carries readings has come as far as <see cref="Now"/>.</summary>
    public bool AreLevel => _partitions.TrueForAll(each => each.Newest == default || each.Newest >= Now);

    /// <summary>Each id's place in the roster.</summary>
    public Dictionary<string, int> Places => field ??= _roster.Ids.Index().ToDictionary(id => id.Item, id => id.Index);

    /// <summary>By place in the roster.</summary>
    private Arrivals[] Meters => field ??= new Arrivals[_roster.Count];

    /// <summary>Takes a record's readings, which are in the order of their partitions.</summary>
    /// <param name="readings">The readings.</param>
    /// <param name="partitions">How many the feed has.</param>
    /// <param name="clock">The record's time. A reading from after it has a wrong clock.</param>
    public void Note(ReadOnlySpan<SampledReading> readings, int partitions, UnixTime clock)
    {
        while (_partitions.Count < partitions)
        {
            _partitions.Add(new());
        }

        var meters = Meters;
        var moversOfPartition = Math.Max(2, _movers / Math.Max(1, partitions));
        var (span, slots) = ((Start: UnixTime.MaxValue, Seconds: 0), default(SlotRange));
        foreach (ref readonly var sampled in readings)
        {
            var reading = sampled.Reading;
            if (reading.Meter == SampledReader.Departed || reading.IsObjection || reading.IsWithdrawal
                || reading.Start > clock)
            {
                continue;
            }

            if (span != (reading.Start, reading.Seconds))
            {
                (span, slots) = ((reading.Start, reading.Seconds), _grid.SlotsOf(reading));
            }

            ref var meter = ref meters[reading.Meter];
            var (partition, sentAt) = (_partitions[sampled.Origin.Partition], sampled.Origin.Timestamp);
            if (slots.End - 1 > meter.Newest)
            {
                partition.Note(slots.End - 1, sentAt, moversOfPartition);
                _feed.Note(slots.End - 1, sentAt, _movers);
            }

            // A fast producer's batches reach the partitions at different moments, which is no delay of its meters.
            var now = sentAt >= _nowReachedAt ? Slot.Max(partition.Newest, Now) : partition.Newest;
            meter.Note(slots, now, _day, LongestDays * _day);
        }
    }

    /// <summary>Says that every partition has delivered all that it holds.</summary>
    public void NoteCaughtUp() => (Now, _nowReachedAt) = (Front, _feed.ReachedAt);

    /// <summary>What is known of the meter at a place in the roster.</summary>
    public MeterDelay Of(int place) => Meters[place].Delay;

    public void Save(BinaryWriter writer)
    {
        writer.Write(Now.Number);
        writer.Write(Meters.Length);
        for (var place = 0; place < Meters.Length; place++)
        {
            writer.Write(_roster[place]);
            Meters[place].Save(writer);
        }
    }

    /// <summary>Takes up what was saved, for the meters that the roster still has.</summary>
    public void Restore(BinaryReader reader)
    {
        Now = new(reader.ReadInt64());
        for (var left = reader.ReadInt32(); left > 0; left--)
        {
            var (id, saved) = (reader.ReadString(), Arrivals.Read(reader));
            if (Places.TryGetValue(id, out var place))
            {
                Meters[place] = saved;
            }
        }
    }

    /// <summary>One meter's longest waits on the last three days on which it sent anything new.</summary>
    private struct Arrivals
    {
        /// <summary>The newest slot that it has reported.</summary>
        public Slot Newest;

        /// <summary>The same before its present upload, whose readings may come in any order.</summary>
        private Slot _newestBefore;

        /// <summary>The stream's time at that upload, and the end of the day that holds it.</summary>
        private Slot _heardAt;
        private Slot _dayEnd;

        /// <summary>The latest first. Each is the wait plus one, so that 0 stands for no such day.</summary>
        private int _first;
        private int _second;
        private int _third;

        /// <summary>
        /// The middle one, so that one outage teaches nothing. Of two it is the longer, since a first upload may cover
        /// only part of a day.
        /// </summary>
        public readonly MeterDelay Delay
        {
            get
            {
                var (shorter, longer) = (Math.Min(_first, _second), Math.Max(_first, _second));
                var usual = _third == 0 ? longer : Math.Clamp(_third, shorter, longer);
                return new(Math.Max(0, usual - 1), Days: Math.Sign(_first) + Math.Sign(_second), Newest);
            }
        }

        public static Arrivals Read(BinaryReader reader) => new()
        {
            Newest = new(reader.Read7BitEncodedInt64()),
            _newestBefore = new(reader.Read7BitEncodedInt64()),
            _heardAt = new(reader.Read7BitEncodedInt64()),
            _dayEnd = new(reader.Read7BitEncodedInt64()),
            _first = reader.Read7BitEncodedInt(),
            _second = reader.Read7BitEncodedInt(),
            _third = reader.Read7BitEncodedInt(),
        };

        /// <summary>A correction, or a reading that fills an old hole, says nothing of when new ones are due.</summary>
        public void Note(SlotRange slots, Slot now, int day, int longestWait)
        {
            if (now > _heardAt)
            {
                (_heardAt, _newestBefore) = (now, Newest);
            }

            var wait = Math.Max(0, _heardAt - slots.Start);
            Newest = Slot.Max(Newest, slots.End - 1);
            if (slots.Start <= _newestBefore || wait > longestWait)
            {
                return;
            }

            if (_heardAt >= _dayEnd)
            {
                _dayEnd = _heardAt + day - (_heardAt.Number % day);
                (_first, _second, _third) = (0, _first, _second);
            }

            _first = Math.Max(_first, (int)wait + 1);
        }

        public readonly void Save(BinaryWriter writer)
        {
            foreach (var number in (ReadOnlySpan<long>)
                [Newest.Number, _newestBefore.Number, _heardAt.Number, _dayEnd.Number, _first, _second, _third])
            {
                writer.Write7BitEncodedInt64(number);
            }
        }
    }
}

/// <summary>How one meter sends its readings.</summary>
/// <param name="Slots">Its usual longest wait. It is 0 for a meter that has not been heard.</param>
/// <param name="Days">On how many days it has been heard, up to two.</param>
/// <param name="Newest">The newest slot that it has reported, which may lie ahead of the window.</param>
internal readonly record struct MeterDelay(int Slots, int Days, Slot Newest)
{
    /// <summary>Two days show a habit, and are enough history to fill its readings from.</summary>
    public bool IsLearned => Days == 2;
}
