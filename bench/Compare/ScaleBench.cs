using System.Buffers;
using System.Diagnostics;
using System.Globalization;
using System.Text.Json;
using StreamSurvey.BandPublisher;
using StreamSurvey.Contracts;
using StreamSurvey.Estimator;
using StreamSurvey.Ingest;
using StreamSurvey.Readings;

namespace StreamSurvey.Compare;

/// <summary>The three stages with no broker, from JSON readings to JSON bands.</summary>
internal static class ScaleBench
{
    private const int Week = 336;
    private const int Month = 30 * 48;
    private const int YearSlots = 365 * 48;

    public static void Sizes()
    {
        (double Milliseconds, double Mebibytes)? smallest = null;
        foreach (var meters in new[] { 1500, 15_000, 150_000 })
        {
            var (_, memory, output) = Shell.Measure(Environment.ProcessPath!, "scale-child", $"{meters}");
            var time = double.Parse(output, CultureInfo.InvariantCulture);
            var (baseTime, baseMemory) = smallest ??= (time, memory);
            Report.Row(
                $"n = {meters:N0}, a slot and peak memory",
                $"{time:F2} ms, {memory:F0} MiB",
                $"{baseTime:F2} ms, {baseMemory:F0} MiB",
                $"{time / baseTime:F1}x, {memory / baseMemory:F1}x",
                $"at most {meters / 1500}x; 2 GB");
        }
    }

    /// <summary>Prints the median time of a slot in the second week.</summary>
    public static void Child(int meters)
    {
        var stages = new Stages(meters);
        Console.WriteLine(Enumerable.Range(0, 2 * Week).Select(stages.Play).ToList()[Week..].Median());
    }

    public static void Year()
    {
        var stages = new Stages(1500);
        var month = Run(0, Month);
        var year = Run(Month, YearSlots);
        Report.Row(
            "Live heap after a year, and a month",
            $"{year.Heap:F1} MiB",
            $"{month.Heap:F1} MiB",
            $"{year.Heap / month.Heap:F2}x",
            "flat");
        Report.Row(
            "Allocated in decoding a reading", $"{stages.DecodingBytes / (1500.0 * YearSlots):F3} B", target: "none");
        Report.Row(
            "Allocated for a slot and its band",
            $"{year.BytesPerSlot / 1024:F0} KiB",
            $"{month.BytesPerSlot / 1024:F0} KiB",
            target: "flat");

        (double Heap, double BytesPerSlot) Run(int from, int to)
        {
            var before = GC.GetTotalAllocatedBytes(precise: true);
            for (var slot = from; slot < to; slot++)
            {
                stages.Play(slot);
            }

            double allocated = GC.GetTotalAllocatedBytes(precise: true) - before;
            return (GC.GetTotalMemory(forceFullCollection: true) / 1048576.0, allocated / (to - from));
        }
    }

    private sealed class Stages : IMessageSink
    {
        private readonly Survey _survey;
        private readonly MessageEncoder _encoder;
        private readonly IngestStage _ingest;
        private readonly SurveyStream _stream;
        private readonly ArrayBufferWriter<byte> _json = new();
        private readonly BandEncoder _bandEncoder = new();
        private readonly int[] _ends;
        private long _messages;
        private long _records;
        private int _bands;

        public Stages(int meters)
        {
            _survey = Feed.SurveyOf(meters) with { PublishEvery = TimeSpan.Zero };
            _encoder = new(_survey, _survey.Roster);
            _ingest = new([_survey], "readings");
            _ends = new int[meters + 1];
            _stream = new(
                _survey,
                new(),
                new SurveyPublisher(_survey, PublishedState.Nothing, this).Take,
                "readings",
                default);
        }

        public long DecodingBytes { get; private set; }

        /// <summary>Returns the milliseconds from a slot's first message to its band.</summary>
        public double Play(int slot)
        {
            _json.ResetWrittenCount();
            for (var meter = 0; meter < _survey.Sample.Count; meter++)
            {
                _encoder.Write(Feed.ReadingOf(meter, slot), _json);
                _ends[meter + 1] = _json.WrittenCount;
            }

            var start = Stopwatch.GetTimestamp();
            var end = _messages + _survey.Sample.Count;
            for (var meter = 0; _messages < end;)
            {
                var allocated = GC.GetAllocatedBytesForCurrentThread();
                for (; _messages < end && !_ingest.IsFull; meter++)
                {
                    _ingest.Take(
                        _json.WrittenSpan[_ends[meter].._ends[meter + 1]], new(slot, 0, _messages++), int.MaxValue);
                }

                DecodingBytes += GC.GetAllocatedBytesForCurrentThread() - allocated;
                foreach (var (_, record) in _ingest.Flush([new(end, _messages)], default).Records)
                {
                    _stream.Apply(record, new(_records++), DateTimeOffset.MaxValue, default);
                }
            }

            return _bands == slot + 1
                ? Stopwatch.GetElapsedTime(start).TotalMilliseconds
                : throw new InvalidOperationException("A slot got no band.");
        }

        public void Send(DomainView domain, Publication source) =>
            _bands += _bandEncoder.Encode(domain.Band).Length > 0 ? 1 : 0;

        public void Send(SlotMessage row, Bookmark source) =>
            JsonSerializer.SerializeToUtf8Bytes(row, MessageJson.Default.SlotMessage);

        public void Send(PeriodMessage row, Bookmark source)
        {
        }

        public void Send(AlertMessage alert) =>
            JsonSerializer.SerializeToUtf8Bytes(alert, MessageJson.Default.AlertMessage);

        public void Send(string survey, Snapshot snapshot) => SnapshotFormat.Write(snapshot);

        public void Send(DeadLetter letter) => throw new InvalidOperationException(letter.Message);
    }
}
