using System.Buffers;

namespace StreamSurvey.Kafka;

/// <summary>Keyed records for a <see cref="BulkProducer"/>, end to end in one buffer. It is reused.</summary>
internal sealed class RecordBlock
{
    private readonly ArrayBufferWriter<byte> _bytes = new();

    /// <summary>For each record, where its key starts and where its value does.</summary>
    private readonly List<int> _starts = [];

    public int Count => _starts.Count / 2;

    public ReadOnlySpan<byte> Bytes => _bytes.WrittenSpan;

    /// <summary>Begins a record, and returns where to write its value.</summary>
    public IBufferWriter<byte> Add(ReadOnlySpan<byte> key)
    {
        _starts.Add(_bytes.WrittenCount);
        key.CopyTo(_bytes.GetSpan(key.Length));
        _bytes.Advance(key.Length);
        _starts.Add(_bytes.WrittenCount);
        return _bytes;
    }

    /// <summary>Where a record's parts start in <see cref="Bytes"/>, and where it ends.</summary>
    public (int Key, int Value, int End) PlaceOf(int record) => (
        _starts[2 * record],
        _starts[(2 * record) + 1],
        record + 1 < Count ? _starts[2 * (record + 1)] : _bytes.WrittenCount);

    public void Clear()
    {
        _bytes.ResetWrittenCount();
        _starts.Clear();
    }
}
