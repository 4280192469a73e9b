using System.Runtime.InteropServices;
using StreamSurvey.Contracts;

namespace StreamSurvey.Ingest;

/// <summary>
/// What <c>sampled</c> holds of each record of the feed, to set beside a second reading of that record. It so tells
/// what earlier settings refused, what they read differently, and what the feed has lost since. One thread.
/// </summary>
/// <param name="survey">The survey.</param>
/// <param name="partitions">How many the feed has.</param>
internal sealed class DeliveredReadings(Survey survey, int partitions)
{
    private readonly SampledReader _reader = new(survey.Roster);

    /// <summary>For each partition, the readings of the present stretch, sorted.</summary>
    private readonly List<Entry>[] _entries = [.. Enumerable.Range(0, partitions).Select(_ => new List<Entry>())];

    /// <summary>For each partition, the first entry that the second reading has not reached.</summary>
    private readonly int[] _next = new int[partitions];

    /// <summary>The times of the readings whose records the second reading has not found. Null if none.</summary>
    public TimeRange? Unfound { get; private set; }

    /// <summary>The old and new times of the readings that now read differently. Null if none does.</summary>
    public TimeRange? Changed { get; private set; }

    /// <summary>The most seconds by which one of those has moved to a later time.</summary>
    public long Shift { get; private set; }

    /// <summary>Takes a reading whose record the feed no longer has.</summary>
    public void NoteUnfound(in Reading reading) => Unfound = SpanOf(reading).Union(Unfound);

    /// <summary>Takes what the log has of the next stretch of the feed. The one before must have ended.</summary>
    /// <param name="offsets">The stretch.</param>
    /// <param name="records">Those that may tell of it.</param>
    /// <param name="index">Has their versions.</param>
    public void Load(LogBounds[] offsets, IEnumerable<SampledRecord> records, DeliveredIndex index)
    {
        foreach (var record in records)
        {
            var version = index.VersionOf(record.Offset);
            _reader.Read(record.Value);
            foreach (var (reading, origin) in _reader.Readings)
            {
                if (reading.Meter != SampledReader.Departed && origin.Partition < partitions
                    && offsets[origin.Partition].Contains(origin.Offset))
                {
                    _entries[origin.Partition].Add(Entry.Of(reading, origin, version));
                }
            }
        }

        Array.ForEach(_entries, entries => entries.Sort());
    }

    /// <summary>Says that the feed's records of the stretch have all been compared.</summary>
    public void EndStretch()
    {
        for (var partition = 0; partition < partitions; partition++)
        {
            PassTo(partition, long.MaxValue);
            _entries[partition].Clear();
            _next[partition] = 0;
        }
    }

    /// <summary>Compares a record's readings with those that the log has of it. Offsets must rise.</summary>
    /// <param name="origin">The record.</param>
    /// <param name="readings">What today's settings make of it, sorted by meter.</param>
    /// <param name="isRecovered">Is set for each reading that earlier settings refused.</param>
    public void Compare(in Origin origin, ReadOnlySpan<Reading> readings, Span<bool> isRecovered)
    {
        PassTo(origin.Partition, origin.Offset);
        var rest = CollectionsMarshal.AsSpan(_entries[origin.Partition])[_next[origin.Partition]..];
        var first = 0;
        isRecovered.Fill(true);

        // A record with another timestamp is that of a topic which was created again.
        while (rest is [var head, ..] && head.Offset == origin.Offset && head.Stamp == Entry.StampOf(origin))
        {
            var count = 1;
            while (count < rest.Length && rest[count] is var entry
                && (entry.Offset, entry.Meter, entry.Stamp) == (head.Offset, head.Meter, head.Stamp))
            {
                count++;
            }

            first = FirstFrom(head.Meter, readings, first);
            var own = first..FirstFrom(head.Meter + 1, readings, first);
            CompareMeter(rest[..count], readings[own], isRecovered[own]);
            rest = rest[count..];
            _next[origin.Partition] += count;
        }
    }

    private static int FirstFrom(int meter, ReadOnlySpan<Reading> readings, int index)
    {
        while (index < readings.Length && readings[index].Meter < meter)
        {
            index++;
        }

        return index;
    }

    private static TimeRange SpanOf(in Reading reading) =>
        new(reading.Start, reading.Start + Math.Max(1, reading.Seconds));

    private void PassTo(int partition, long offset)
    {
        var entries = _entries[partition];
        for (; _next[partition] < entries.Count && entries[_next[partition]].Offset < offset; _next[partition]++)
        {
            Unfound = entries[_next[partition]].Span.Union(Unfound);
        }
    }

    /// <summary>If all that was last read is read alike, the rest is recovered. If not, none of it is.</summary>
    private void CompareMeter(ReadOnlySpan<Entry> before, ReadOnlySpan<Reading> readings, Span<bool> isRecovered)
    {
        var isAlike = true;
        TimeRange? old = null;
        foreach (var entry in before)
        {
            var isFound = entry.Version != before[^1].Version;
            for (var index = 0; entry.Version == before[^1].Version && index < readings.Length; index++)
            {
                var isSame = entry.Content == Entry.ContentOf(readings[index]);
                isRecovered[index] &= !isSame;
                isFound |= isSame;
            }

            isAlike &= isFound;
            old = entry.Span.Union(old);
        }

        // A withdrawal must not come after the reading that it makes way for, so the two are replaced together.
        for (var index = 0; index < readings.Length; index++)
        {
            isAlike &= !(isRecovered[index] && readings[index].IsWithdrawal);
        }

        if (isAlike)
        {
            return;
        }

        isRecovered.Clear();
        Changed = old!.Value.Union(Changed);
        foreach (ref readonly var reading in readings)
        {
            Changed = SpanOf(reading).Union(Changed);
            Shift = Math.Max(Shift, SpanOf(reading).End - old.Value.End);
        }
    }

    /// <summary>One reading in 24 bytes.</summary>
    /// <param name="Offset">Its record of the feed.</param>
    /// <param name="Meter">Its meter's place in the roster.</param>
    /// <param name="Content">A hash of the rest of it.</param>
    /// <param name="EndMinute">The Unix minute at which it ends, rounded up.</param>
    /// <param name="Stamp">A hash of its record's timestamp.</param>
    /// <param name="Version">Which reading of the record gave it.</param>
    private readonly record struct Entry(
        long Offset, int Meter, int Content, uint EndMinute, short Stamp, short Version) : IComparable<Entry>
    {
        /// <summary>Its last minute.</summary>
        public TimeRange Span => new(new(Math.Max(0, 60 * (EndMinute - 1L))), new(60L * EndMinute));

        public static Entry Of(in Reading reading, in Origin origin, short version) => new(
            origin.Offset, reading.Meter, ContentOf(reading), (uint)((SpanOf(reading).End.Seconds + 59) / 60),
            StampOf(origin), version);

        public static int ContentOf(in Reading reading) => HashCode.Combine(
            reading.Start, reading.Seconds, reading.Value, reading.Revision, reading.Estimated, reading.Channel);

        public static short StampOf(in Origin origin) => (short)HashCode.Combine(origin.Timestamp);

        public int CompareTo(Entry other) => Offset != other.Offset
            ? Offset.CompareTo(other.Offset)
            : (Meter, Version).CompareTo((other.Meter, other.Version));
    }
}
