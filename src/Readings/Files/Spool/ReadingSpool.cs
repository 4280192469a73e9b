using System.Runtime.CompilerServices;
using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>
/// Holds any number of readings in bounded memory, by spilling sorted runs to temporary files, and gives them back in
/// time order.
/// </summary>
/// <param name="runLength">The most readings to hold in memory.</param>
internal sealed class ReadingSpool(int runLength = 1 << 21) : IDisposable
{
    private readonly HeldRun _held = new(runLength);
    private readonly List<ISortedRun> _spilled = [];
    private readonly SpillFile<SpooledReading> _entries = new();
    private readonly SpillFile<ReadingDetails> _details = new();

    /// <summary>The readings, without the objections among them.</summary>
    public long Count => _entries.Count + _held.Count - Objections;

    public long Objections { get; private set; }

    /// <summary>The doubts about the input, which every result made from it must carry.</summary>
    public IReadOnlyList<Warning> Warnings { get; set; } = [];

    /// <summary>The names of the readings' channels.</summary>
    public IReadOnlyList<NamedChannel> Channels { get; set; } = [];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(in Reading reading)
    {
        if (_held.IsFull)
        {
            Spill();
        }

        _held.Add(reading);
    }

    public void AddObjection(in Reading objection)
    {
        Add(objection);
        Objections++;
    }

    /// <summary>
    /// By start; equal starts keep the order in which they were added. A batch is valid until the next is asked for.
    /// </summary>
    public IEnumerable<ReadOnlyMemory<Reading>> InTimeOrder()
    {
        _held.Sort();
        var cursors = _spilled.ConvertAll(run => new RunCursor(run));
        cursors.Add(new RunCursor(_held));

        // A run's priority is its next start, and on a tie its number.
        var queue = new PriorityQueue<RunCursor, long>();
        for (var run = 0; run < cursors.Count; run++)
        {
            Enqueue(run);
        }

        while (queue.TryDequeue(out var cursor, out var priority))
        {
            // The run goes on until it passes the next run's head.
            var run = (int)(priority % cursors.Count);
            var lastStart = queue.TryPeek(out _, out var next) ? (next - run) / cursors.Count : uint.MaxValue;
            yield return cursor.TakeUpTo((uint)lastStart);
            Enqueue(run);
        }

        void Enqueue(int run)
        {
            if (cursors[run].TryPeek(out var start))
            {
                queue.Enqueue(cursors[run], ((long)start * cursors.Count) + run);
            }
        }
    }

    public void Dispose()
    {
        _entries.Dispose();
        _details.Dispose();
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Spill()
    {
        _held.Sort();
        _spilled.Add(new SpilledRun(_held, _entries, _details));
        _held.Clear();
    }
}
