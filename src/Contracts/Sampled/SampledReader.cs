using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using static StreamSurvey.Contracts.SampledFormat;

namespace StreamSurvey.Contracts;

/// <summary>Decodes one survey's <c>sampled</c> records, a whole record or nothing. One thread.</summary>
internal sealed class SampledReader(Roster roster)
{
    /// <summary>The meter of a reading whose id is not in today's sample.</summary>
    public const int Departed = -1;

    /// <summary>9999-01-01, so that any slot's time can be written.</summary>
    private const long LatestStart = 253_370_764_800;

    private readonly Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> _indices =
        roster.Ids.Index().ToDictionary(meter => meter.Item, meter => meter.Index, StringComparer.Ordinal)
            .GetAlternateLookup<ReadOnlySpan<char>>();

    private readonly List<int> _listed = [];
    private readonly List<Channel> _channels = [];
    private readonly List<SampledReading> _readings = [];

    /// <summary>The last record's marks, by partition. Each record has an array of its own.</summary>
    public FeedMark[] Marks { get; private set; } = [];

    /// <summary>The doubts about the feed that the last record carried.</summary>
    public IReadOnlyList<Warning> Warnings { get; private set; } = [];

    /// <summary>The last record's readings, until the next is read.</summary>
    public ReadOnlySpan<SampledReading> Readings => CollectionsMarshal.AsSpan(_readings);

    /// <exception cref="InvalidDataException">The bytes are not a record.</exception>
    /// <exception cref="NewerFormatException">A later release wrote them.</exception>
    public void Read(ReadOnlySpan<byte> record)
    {
        var cursor = new Cursor(record);
        var version = cursor.Take(1)[0];
        if (version is < FirstVersion or > SampledFormat.Version)
        {
            // Text starts with a higher byte than any version will have: that is a stray record, not a later format.
            throw version is > SampledFormat.Version and < (byte)'\t'
                ? new NewerFormatException(version)
                : Damaged("an unknown first byte");
        }

        Marks = new FeedMark[cursor.Count(leastBytesEach: 3)];
        foreach (ref var mark in Marks.AsSpan())
        {
            mark = new(cursor.Number(), Known(cursor.Number()), Known(cursor.Number()));
        }

        // This number is no longer used.
        cursor.Number();
        var isExtended = version > FirstVersion;
        Warnings = isExtended ? ReadWarnings(ref cursor) : [];
        if (isExtended)
        {
            ReadChannels(ref cursor);
        }

        ReadMeters(ref cursor);
        ReadReadings(ref cursor, version);
        if (cursor.Left > 0)
        {
            throw Damaged("bytes after its last reading");
        }
    }

    /// <summary>For a second reader of the log, which leaves it to the estimator to report such a record.</summary>
    /// <returns>False for a record that is damaged or of a later format.</returns>
    public bool TryRead(ReadOnlySpan<byte> record)
    {
        try
        {
            Read(record);
            return true;
        }
        catch (Exception unreadable) when (unreadable is InvalidDataException or NewerFormatException)
        {
            return false;
        }
    }

    private static long? Known(long value) => value < 0 ? null : value;

    private static InvalidDataException Damaged(string what) => new($"The record has {what}.");

    private static Warning[] ReadWarnings(ref Cursor cursor)
    {
        var warnings = new Warning[cursor.Count(leastBytesEach: 2)];
        foreach (ref var warning in warnings.AsSpan())
        {
            warning = new(Code: cursor.Text(), Message: cursor.Text());
        }

        return warnings;
    }

    private void ReadChannels(ref Cursor cursor)
    {
        _channels.Clear();
        for (var left = cursor.Count(leastBytesEach: 1); left > 0; left--)
        {
            var key = cursor.Number();
            _channels.Add(key is >= 0 and <= uint.MaxValue ? new((uint)key) : throw Damaged("a channel out of range"));
        }
    }

    private Channel ChannelAt(long place) =>
        place >= 0 && place < _channels.Count ? _channels[(int)place] : throw Damaged("an unlisted channel");

    private void ReadMeters(ref Cursor cursor)
    {
        Span<char> id = stackalloc char[Limits.MeterIdLength];
        _listed.Clear();
        for (var left = cursor.Count(leastBytesEach: 1); left > 0; left--)
        {
            if (!Encoding.UTF8.TryGetChars(cursor.Take(cursor.Count(leastBytesEach: 1)), id, out var length))
            {
                throw Damaged("an overlong meter id");
            }

            _listed.Add(_indices.TryGetValue(id[..length], out var index) ? index : Departed);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReadReadings(ref Cursor cursor, byte version)
    {
        var isExtended = version > FirstVersion;
        _readings.Clear();
        long place = -1, start = 0, seconds = 0, timestamp = 0, partition = 0, offset = 0;
        double revision = 0;
        for (var left = cursor.Count(leastBytesEach: 2); left > 0; left--)
        {
            var fields = (Fields)cursor.Take(1)[0];
            place += 1 + ((fields & Fields.Meter) != 0 ? cursor.Number() : 0);
            start += (fields & Fields.Start) != 0 ? cursor.Number() : 0;
            seconds += (fields & Fields.Seconds) != 0 ? cursor.Number() : 0;
            var value = (fields & Fields.RawValue) != 0 ? cursor.Double() : cursor.Number() / WattHoursPerKwh;
            revision = (fields & Fields.Revision) != 0 ? cursor.Double() : revision;
            timestamp += (fields & Fields.Timestamp) != 0 ? cursor.Number() : 0;
            partition = (fields & Fields.Place) != 0 ? cursor.Number() : partition;
            offset += (fields & Fields.Place) != 0 ? cursor.Number() : 1;
            var channel = isExtended ? ChannelAt(cursor.Number()) : default;

            var isListed = place >= 0 && place < _listed.Count && partition >= 0 && partition < Marks.Length;
            var hasSpan = seconds is > 0 and <= Limits.ReadingSeconds;
            var isTimed = start is >= 0 and <= LatestStart && (hasSpan || (isExtended && seconds == 0));
            var isMissingChannel = double.IsNaN(value) && hasSpan && !channel.IsWholeMeter;
            var isValued = Math.Abs(value) <= Limits.ValueMagnitude || isMissingChannel
                || (value == Reading.Withdrawn && version > ChannelVersion);
            if (!(isListed && isTimed && isValued && double.IsFinite(revision)))
            {
                throw Damaged("a reading out of range");
            }

            var estimated = (fields & Fields.Estimated) != 0;
            _readings.Add(new(
                new Reading(_listed[(int)place], new(start), (int)seconds, value, revision, estimated, channel),
                new Origin(timestamp, (int)partition, offset)));
        }
    }

    private ref struct Cursor(ReadOnlySpan<byte> bytes)
    {
        private ReadOnlySpan<byte> _rest = bytes;

        public readonly int Left => _rest.Length;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public ReadOnlySpan<byte> Take(int length)
        {
            var taken = length <= _rest.Length ? _rest[..length] : throw Damaged("fewer bytes than it announces");
            _rest = _rest[length..];
            return taken;
        }

        public string Text() => Count(leastBytesEach: 1) is <= Limits.WarningBytes and var length
            ? Encoding.UTF8.GetString(Take(length))
            : throw Damaged("an overlong warning");

        public double Double() => BinaryPrimitives.ReadDoubleLittleEndian(Take(sizeof(double)));

        /// <summary>A count that the remaining bytes can hold, so that a damaged one allocates nothing.</summary>
        public int Count(int leastBytesEach) =>
            Number() is >= 0 and var count && count <= Left / leastBytesEach
                ? (int)count
                : throw Damaged("a count beyond its length");

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public long Number()
        {
            ulong bits = 0;
            for (var shift = 0; shift < 64; shift += 7)
            {
                var next = Take(1)[0];
                bits |= (ulong)(next & 0x7F) << shift;
                if (next < 0x80)
                {
                    return (long)(bits >> 1) ^ -(long)(bits & 1);
                }
            }

            throw Damaged("an overlong number");
        }
    }
}
