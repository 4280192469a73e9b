using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using MathNet.Numerics.Distributions;
using static StreamSurvey.Statistics.RandomStream;

namespace StreamSurvey.Statistics;

/// <summary>
/// Each resampling unit's weight in each replicate: a Poisson(1) count, or a standard normal in steps of 1/24. A unit's
/// weights follow from the seed of its random stream alone. Immutable.
/// </summary>
internal sealed unsafe class WeightTiles
{
    /// <summary>A normal weight is stored as a whole number of steps, with this many to a standard deviation.</summary>
    public const int NormalSteps = 24;

    private const int TileWidth = ReplicateKernel.TileWidth;
    private const int CacheLine = 64;

    /// <summary>A weight is drawn from 16 random bits, so each number of a stream gives four.</summary>
    private const int Levels = 1 << 16;
    private const int DrawsPerNumber = 4;

    /// <summary>No level is left for a larger count.</summary>
    private const int MostCount = 8;

    /// <summary>For each count below the largest, the level from which a draw exceeds it.</summary>
    private static readonly ushort[] CountSteps = PoissonSteps();

    /// <summary>The tiles that are still in use somewhere in the process. It is also the lock on itself.</summary>
    private static readonly List<WeakReference<WeightTiles>> InUse = [];

    /// <summary>Bytes.</summary>
    private static readonly long HeapLimit = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    private static sbyte[]? _normalQuantiles;

    private readonly ulong[] _streams;
    private readonly int _tileBytes;
    private readonly Lock _gate = new();
    private sbyte[] _bytes = [];

    /// <summary>Where the first tile starts, so that its lines are the cache's unless the array is moved.</summary>
    private int _start;

    private WeightTiles(ulong[] streams, bool isPacked, int width)
    {
        _streams = streams;
        IsPacked = isPacked;
        Width = width;
        _tileBytes = streams.Length * (isPacked ? PackedCounts.LineBytes : SignedBytes.LineBytes);
    }

    /// <summary>The number of replicates, rounded up to whole tiles.</summary>
    public int Width { get; }

    /// <summary>Counts are <see cref="PackedCounts"/>, and normal weights are <see cref="SignedBytes"/>.</summary>
    public bool IsPacked { get; }

    /// <summary>
    /// The weights of these streams. They are drawn only if nothing in the process still holds the very same ones, so
    /// surveys of the same meters and seed have one copy between them.
    /// </summary>
    public static WeightTiles For(ulong[] streams, BandKind band, int replicates)
    {
        var tiles = Share(new WeightTiles(
            streams, isPacked: band == BandKind.Bootstrap, ReplicateKernel.RoundUpToTiles(replicates)));
        lock (tiles._gate)
        {
            if (tiles._bytes.Length == 0)
            {
                tiles.Draw();
            }
        }

        return tiles;
    }

    /// <summary>A copy of some units' weights, which lie together and are numbered from 0.</summary>
    public WeightTiles Only(int[] units)
    {
        var streams = new ulong[units.Length];
        for (int u = 0; u < units.Length; u++)
        {
            streams[u] = _streams[units[u]];
        }

        var tiles = new WeightTiles(streams, IsPacked, Width);
        tiles.Draw();
        return tiles;
    }

    /// <summary>A line of <see cref="ReplicateKernel.TileWidth"/> weights for each unit.</summary>
    public ReadOnlySpan<sbyte> Tile(int index) => _bytes.AsSpan(_start + (index * _tileBytes), _tileBytes);

    /// <summary>The tiles in use that equal these, or else these, which are then in use.</summary>
    private static WeightTiles Share(WeightTiles wanted)
    {
        lock (InUse)
        {
            InUse.RemoveAll(entry => !entry.TryGetTarget(out _));
            foreach (var entry in InUse)
            {
                if (entry.TryGetTarget(out var held) && held.HasWeightsOf(wanted))
                {
                    return held;
                }
            }

            InUse.Add(new WeakReference<WeightTiles>(wanted));
            return wanted;
        }
    }

    /// <summary>The random level from which a draw exceeds a value, given the chance that it does not.</summary>
    private static int LevelOf(double distribution) => (int)Math.Round(distribution * Levels);

    private static ushort[] PoissonSteps()
    {
        var steps = new ushort[MostCount];
        for (int count = 0; count < MostCount; count++)
        {
            steps[count] = (ushort)LevelOf(Poisson.CDF(1, count));
        }

        return steps;
    }

    /// <summary>A table that turns a random level into a normal weight.</summary>
    private static sbyte[] NormalQuantiles()
    {
        var table = new sbyte[Levels];
        for (int step = -sbyte.MaxValue, start = 0; step <= sbyte.MaxValue; step++)
        {
            int end = step == sbyte.MaxValue ? Levels : LevelOf(Normal.CDF(0, 1, (step + 0.5) / NormalSteps));
            table.AsSpan(start..end).Fill((sbyte)step);
            start = end;
        }

        return table;
    }

    private bool HasWeightsOf(WeightTiles other) =>
        IsPacked == other.IsPacked && Width == other.Width && _streams.AsSpan().SequenceEqual(other._streams);

    private void Draw()
    {
        int tileCount = Width / TileWidth;
        int size = checked((tileCount * _tileBytes) + CacheLine);

        // Asked for an array above its heap limit, the collector of .NET 10 can crash instead of throwing.
        if (size > HeapLimit)
        {
            throw new InsufficientMemoryException("The replicate weights are larger than the memory of the process.");
        }

        var bytes = GC.AllocateUninitializedArray<sbyte>(size);
        fixed (sbyte* start = bytes)
        {
            _start = (int)(-(nint)start & (CacheLine - 1));
            for (int index = 0; index < tileCount; index++)
            {
                sbyte* tile = start + _start + (index * _tileBytes);
                ulong skipped = (ulong)(index * TileWidth / DrawsPerNumber) * Increment;
                if (IsPacked)
                {
                    DrawCounts(skipped, (uint*)tile);
                }
                else
                {
                    DrawNormals(skipped, tile);
                }
            }
        }

        _bytes = bytes;
    }

    /// <summary>A count is the number of the distribution's steps that its level has reached.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DrawCounts(ulong skipped, uint* line)
    {
        var steps = stackalloc Vector512<ushort>[MostCount];
        for (int count = 0; count < MostCount; count++)
        {
            steps[count] = Vector512.Create(CountSteps[count]);
        }

        var firstStates = Vector512.CreateSequence(skipped + Increment, Increment);
        var stride = Vector512.Create(unchecked((ulong)Vector512<ulong>.Count * Increment));
        foreach (ulong stream in _streams)
        {
            var states = firstStates + Vector512.Create(stream);
            var words = Vector512<uint>.Zero;
            for (int field = 0; field < PackedCounts.Fields; field += 2)
            {
                var levels = Mix(states).AsUInt16();
                var counts = Vector512<ushort>.Zero;
                for (int count = 0; count < MostCount; count += 2)
                {
                    counts -= Vector512.GreaterThanOrEqual(levels, steps[count])
                        + Vector512.GreaterThanOrEqual(levels, steps[count + 1]);
                }

                var (even, odd) = Vector512.Widen(counts);
                odd = field + 2 == PackedCounts.Fields ? Vector512<uint>.Zero - odd : odd;
                words |= (even | (odd << PackedCounts.FieldBits)) << (field * PackedCounts.FieldBits);
                states += stride;
            }

            words.Store(line);
            line += PackedCounts.Words;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DrawNormals(ulong skipped, sbyte* target)
    {
        fixed (sbyte* table = _normalQuantiles ??= NormalQuantiles())
        {
            foreach (ulong stream in _streams)
            {
                ulong state = stream + skipped;
                for (sbyte* end = target + TileWidth; target < end; target += DrawsPerNumber)
                {
                    ulong bits = Mix(state += Increment);
                    target[0] = table[(ushort)bits];
                    target[1] = table[(uint)bits >> 16];
                    target[2] = table[(ushort)(bits >> 32)];
                    target[3] = table[bits >> 48];
                }
            }
        }
    }
}
