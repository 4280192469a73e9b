using System.Buffers.Binary;
using System.Text;
using static StreamSurvey.Contracts.SampledFormat;

namespace StreamSurvey.Contracts;

/// <summary>Encodes one survey's <c>sampled</c> records. One thread.</summary>
internal sealed class SampledWriter
{
    private const int RecordBytes = 800_000;
    private const int NumberBytes = 10;
    private const int ReadingBytes = 64;

    private readonly byte[][] _ids;
    private readonly int _longestId;

    /// <summary>
    /// Each meter's place in the list of the record being written, plus one; zero if it is not in it.
    /// </summary>
    private readonly int[] _places;
    private readonly List<int> _listed = [];
    private byte[] _buffer = [];
    private int _length;

    public SampledWriter(Roster roster)
    {
        _ids = [.. roster.Ids.Select(Encoding.UTF8.GetBytes)];
        _longestId = _ids.Max(id => id.Length);
        _places = new int[roster.Count];
    }

    /// <summary>How many readings are sure to fit in a record under a broker's default size limit.</summary>
    public int Capacity => RecordBytes / (ReadingBytes + _longestId);

    /// <param name="marks">One for each partition of the feed.</param>
    /// <param name="readings">At most <see cref="Capacity"/>.</param>
    /// <param name="offGrid">
    /// How many readings of the sample were refused as off the grid since the last record.
    /// </param>
    public byte[] Write(ReadOnlySpan<FeedMark> marks, ReadOnlySpan<SampledReading> readings, int offGrid = 0)
    {
        var bound = ((marks.Length + 2) * 3 * NumberBytes) + (readings.Length * (ReadingBytes + _longestId));
        _buffer = _buffer.Length >= bound ? _buffer : new byte[2 * bound];
        _length = 0;

        _buffer[_length++] = SampledFormat.Version;
        Number(marks.Length);
        foreach (var mark in marks)
        {
            Number(mark.End);
            Number(mark.Delivered ?? -1);
            Number(mark.Progress ?? -1);
        }

        Number(offGrid);
        WriteMeters(readings);
        WriteReadings(readings);
        _listed.ForEach(meter => _places[meter] = 0);
        _listed.Clear();
        return _buffer[.._length];
    }

    private void WriteMeters(ReadOnlySpan<SampledReading> readings)
    {
        foreach (ref readonly var sampled in readings)
        {
            var meter = sampled.Reading.Meter;
            if (_places[meter] == 0)
            {
                _listed.Add(meter);
                _places[meter] = _listed.Count;
            }
        }

        Number(_listed.Count);
        foreach (var meter in _listed)
        {
            Number(_ids[meter].Length);
            _ids[meter].CopyTo(_buffer, _length);
            _length += _ids[meter].Length;
        }
    }

    private void WriteReadings(ReadOnlySpan<SampledReading> readings)
    {
        Number(readings.Length);
        var (before, source, placeBefore) = (default(Reading), default(Origin), -1);
        foreach (var (reading, origin) in readings)
        {
            var fieldsAt = _length++;
            var fields = reading.Estimated ? Fields.Estimated : Fields.None;
            var place = _places[reading.Meter] - 1;
            fields |= Optional(Fields.Meter, place - placeBefore - 1);
            fields |= Optional(Fields.Start, reading.Start - before.Start);
            fields |= Optional(Fields.Seconds, reading.Seconds - before.Seconds);

            var wattHours = (long)Math.Round(reading.Value * WattHoursPerKwh);
            if (wattHours / WattHoursPerKwh == reading.Value)
            {
                Number(wattHours);
            }
            else
            {
                fields |= Raw(Fields.RawValue, reading.Value);
            }

            fields |= reading.Revision == before.Revision ? Fields.None : Raw(Fields.Revision, reading.Revision);
            fields |= Optional(Fields.Timestamp, origin.Timestamp - source.Timestamp);
            if (origin.Partition != source.Partition || origin.Offset != source.Offset + 1)
            {
                fields |= Fields.Place;
                Number(origin.Partition);
                Number(origin.Offset - source.Offset);
            }

            _buffer[fieldsAt] = (byte)fields;
            (before, source, placeBefore) = (reading, origin, place);
        }
    }

    private Fields Optional(Fields field, long difference)
    {
        if (difference == 0)
        {
            return Fields.None;
        }

        Number(difference);
        return field;
    }

    private Fields Raw(Fields field, double value)
    {
        BinaryPrimitives.WriteDoubleLittleEndian(_buffer.AsSpan(_length), value);
        _length += sizeof(double);
        return field;
    }

    /// <summary>A zigzag varint, as in Protocol Buffers.</summary>
    private void Number(long value)
    {
        var bits = (ulong)((value << 1) ^ (value >> 63));
        for (; bits >= 0x80; bits >>= 7)
        {
            _buffer[_length++] = (byte)(bits | 0x80);
        }

        _buffer[_length++] = (byte)bits;
    }
}
