using System.Runtime.CompilerServices;

namespace StreamSurvey.Statistics;

/// <summary>
/// A run of replicates held in four vector registers or, unless it is wide, in two. Every method is inlined with a
/// constant width, so the unused half costs nothing. A run is known by its first replicate within the tile.
/// </summary>
internal unsafe struct Strip<TLanes, TVector, TCoding>
    where TLanes : ILanes<TVector>
    where TVector : struct
    where TCoding : IWeightCoding
{
    private TVector _a;
    private TVector _b;
    private TVector _c;
    private TVector _d;

    /// <summary>Where a run's weights start in a line.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int OffsetOf(int first) =>
        TCoding.IsPacked ? (first & (PackedCounts.Words - 1)) * sizeof(int) : first;

    /// <summary>Takes the masks that pick a run's counts out of their words.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void LoadMasks(int first)
    {
        _a = TLanes.Broadcast(PackedCounts.MaskOf(first));
        _b = TLanes.Broadcast(PackedCounts.MaskOf(first + TLanes.Count));
        _c = TLanes.Broadcast(PackedCounts.MaskOf(first + (2 * TLanes.Count)));
        _d = TLanes.Broadcast(PackedCounts.MaskOf(first + (3 * TLanes.Count)));
    }

    /// <summary>Takes one unit's weights, from their <see cref="OffsetOf"/> in its line.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Load(sbyte* source, in Strip<TLanes, TVector, TCoding> masks, bool wide)
    {
        _a = Weights(source, 0, masks._a);
        _b = Weights(source, TLanes.Count, masks._b);
        if (wide)
        {
            _c = Weights(source, 2 * TLanes.Count, masks._c);
            _d = Weights(source, 3 * TLanes.Count, masks._d);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(in Strip<TLanes, TVector, TCoding> weights, float value, bool wide)
    {
        var x = TLanes.Broadcast(value);
        _a = TLanes.MultiplyAdd(weights._a, x, _a);
        _b = TLanes.MultiplyAdd(weights._b, x, _b);
        if (wide)
        {
            _c = TLanes.MultiplyAdd(weights._c, x, _c);
            _d = TLanes.MultiplyAdd(weights._d, x, _d);
        }
    }

    /// <summary>Writes the sums of a run to their place in one row of the tile.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void Store(float* row, int first, bool wide)
    {
        Store(_a, row, first);
        Store(_b, row, first + TLanes.Count);
        if (wide)
        {
            Store(_c, row, first + (2 * TLanes.Count));
            Store(_d, row, first + (3 * TLanes.Count));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TVector Weights(sbyte* source, int replicate, TVector mask) => TCoding.IsPacked
        ? TLanes.Field(TLanes.Load(source + OffsetOf(replicate)), mask)
        : TLanes.Widen(source + replicate);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store(TVector sums, float* row, int first)
    {
        if (TCoding.IsPacked)
        {
            // Adding zero keeps a negative scale from making −0 of a sum of 0.
            sums = TLanes.MultiplyAdd(sums, TLanes.Broadcast(PackedCounts.ScaleOf(first)), TLanes.Broadcast(0));
        }

        TLanes.Store(sums, row + first);
    }
}
