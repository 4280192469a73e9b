using Microsoft.Win32.SafeHandles;

namespace StreamSurvey.Readings;

/// <summary>
/// Scans a file's chunks on several threads, a few ahead, and gives them to one thread in the file's order. That thread
/// scans too, rather than wait.
/// </summary>
internal sealed class ChunkQueue : IDisposable
{
    private const int ChunksPerThread = 4;

    private readonly SafeFileHandle _file;
    private readonly long _offset;
    private readonly int _chunkBytes;
    private readonly ChunkScanner _ownScanner;
    private readonly Thread[] _helpers;

    /// <summary>Chunk i takes place i modulo the length, once the chunk that had it is done with.</summary>
    private readonly Chunk[] _ring;
    private readonly bool[] _isScanned;

    /// <summary>Guards the three fields below, and <see cref="_isScanned"/>.</summary>
    private readonly object _gate = new();
    private long _claimed;
    private long _current = -1;
    private bool _isClosed;

    /// <param name="file">Must stay open until this is disposed.</param>
    /// <param name="offset">Where a line starts, below the first.</param>
    /// <param name="chunking">The sizes.</param>
    /// <param name="newScanner">Makes each thread's scanner.</param>
    public ChunkQueue(SafeFileHandle file, long offset, Chunking chunking, Func<ChunkScanner> newScanner)
    {
        _file = file;
        _offset = offset;
        _chunkBytes = chunking.ChunkBytes;
        _ownScanner = newScanner();
        _ring = new Chunk[ChunksPerThread * (chunking.Helpers + 1)];
        _isScanned = new bool[_ring.Length];
        for (var place = 0; place < _ring.Length; place++)
        {
            _ring[place] = new Chunk(_chunkBytes);
        }

        _helpers = new Thread[chunking.Helpers];
        for (var helper = 0; helper < _helpers.Length; helper++)
        {
            _helpers[helper] = new Thread(() => Help(newScanner())) { IsBackground = true };
            _helpers[helper].Start();
        }
    }

    /// <summary>The next chunk, which is valid until the next call. Past the file's end, chunks are empty.</summary>
    public Chunk Next()
    {
        lock (_gate)
        {
            if (_current >= 0)
            {
                _isScanned[_current % _ring.Length] = false;
            }

            _current++;
            Monitor.PulseAll(_gate);
        }

        while (Claim(untilCurrentIsScanned: true) is >= 0 and var number)
        {
            Scan(number, _ownScanner);
        }

        return _ring[_current % _ring.Length];
    }

    public void Dispose()
    {
        lock (_gate)
        {
            _isClosed = true;
            Monitor.PulseAll(_gate);
        }

        Array.ForEach(_helpers, helper => helper.Join());
    }

    private void Help(ChunkScanner scanner)
    {
        while (Claim(untilCurrentIsScanned: false) is >= 0 and var number)
        {
            Scan(number, scanner);
        }
    }

    /// <summary>Waits for a chunk to scan, and returns its number; or -1 once there is no more need to.</summary>
    private long Claim(bool untilCurrentIsScanned)
    {
        lock (_gate)
        {
            while (!_isClosed && !(untilCurrentIsScanned && _isScanned[_current % _ring.Length]))
            {
                if (_claimed < _current + _ring.Length)
                {
                    return _claimed++;
                }

                Monitor.Wait(_gate);
            }

            return -1;
        }
    }

    private void Scan(long number, ChunkScanner scanner)
    {
        var chunk = _ring[number % _ring.Length];
        chunk.Load(_file, _offset + (number * _chunkBytes));
        scanner.Scan(chunk);
        lock (_gate)
        {
            _isScanned[number % _ring.Length] = true;
            Monitor.PulseAll(_gate);
        }
    }
}
