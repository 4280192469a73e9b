using StreamSurvey.Contracts;

namespace StreamSurvey.Ingest;

/// <summary>
/// Cuts the offsets that are read again into stretches, and knows which records of <c>sampled</c> tell of each. So
/// only one stretch's readings are held at a time, however large the sample and however long the feed. One thread.
/// </summary>
/// <param name="reader">Decodes the survey's records.</param>
/// <param name="offsets">For each partition of the feed, the offsets that are read again.</param>
internal sealed class DeliveredIndex(SampledReader reader, LogBounds[] offsets)
{
    /// <summary>Each partition's offsets are cut into so many equal parts, of which a stretch takes a run.</summary>
    private const int Parts = 8192;

    private readonly long[] _readings = new long[Parts];
    private readonly List<(SampledOffset Offset, int FirstPart, int LastPart)> _records = [];
    private readonly Dictionary<SampledOffset, short> _versions = [];
    private readonly long?[] _firstDelivered = new long?[offsets.Length];

    /// <summary>The version of each pass that has not ended.</summary>
    private readonly Dictionary<Guid, short> _unended = [];
    private short _version;

    /// <summary>The offset from which the log surely tells of a partition. Null if it never does.</summary>
    public long? FirstDelivered(int partition) => _firstDelivered[partition];

    /// <summary>Which reading of the feed a record is part of. Versions rise in the order of the log.</summary>
    public short VersionOf(SampledOffset record) => _versions[record];

    /// <summary>Takes all of the survey's records, in order.</summary>
    /// <param name="records">The records.</param>
    /// <param name="outside">Is shown each reading of the roster that lies outside the offsets.</param>
    public void Add(IEnumerable<SampledRecord> records, Action<SampledReading> outside)
    {
        foreach (var record in records.Where(record => reader.TryRead(record.Value)))
        {
            for (var partition = 0; partition < Math.Min(offsets.Length, reader.Marks.Length); partition++)
            {
                _firstDelivered[partition] ??= reader.Marks[partition].Delivered;
            }

            var (first, last, version) = (Parts, -1, VersionOf(record.Tag?.Rereading));
            foreach (ref readonly var sampled in reader.Readings)
            {
                if (PartOf(sampled.Origin) is { } part)
                {
                    (first, last) = (Math.Min(first, part), Math.Max(last, part));
                    _readings[part]++;
                }
                else if (sampled.Reading.Meter != SampledReader.Departed)
                {
                    outside(sampled);
                }
            }

            if (first <= last)
            {
                _records.Add((record.Offset, first, last));
                _versions[record.Offset] = version;
            }
        }

        _records.RemoveAll(record => _unended.ContainsValue(_versions[record.Offset]));
    }

    /// <summary>In order, each stretch's offsets of the feed, and the records that may tell of them.</summary>
    /// <param name="mostReadings">A stretch ends with the part that brings it to this many.</param>
    public IEnumerable<(LogBounds[] Offsets, List<SampledOffset> Records)> Stretches(int mostReadings)
    {
        for (int start = 0, end = 0; end < Parts; start = end)
        {
            for (var count = 0L; end < Parts && (count < mostReadings || _readings[end] == 0); end++)
            {
                count += _readings[end];
            }

            yield return (
                Array.ConvertAll(offsets, all => new LogBounds(StartOf(start, all), StartOf(end, all))),
                [.. from each in _records where each.LastPart >= start && each.FirstPart < end select each.Offset]);
        }
    }

    private static long LengthOfPart(LogBounds all) => ((all.High - all.Low) / Parts) + 1;

    private static long StartOf(int part, LogBounds all) => Math.Min(all.High, all.Low + (part * LengthOfPart(all)));

    private int? PartOf(in Origin origin) =>
        origin.Partition < offsets.Length && offsets[origin.Partition] is var all && all.Contains(origin.Offset)
            ? (int)((origin.Offset - all.Low) / LengthOfPart(all))
            : null;

    private short VersionOf(Rereading? pass)
    {
        if (pass is not { IsStaged: true })
        {
            return _version;
        }

        if (_unended.TryAdd(pass.Id, (short)(_version + 1)))
        {
            _version += 2;
        }

        var version = _unended[pass.Id];
        if (pass.Part == RereadPart.End)
        {
            _unended.Remove(pass.Id);
        }

        return version;
    }
}
