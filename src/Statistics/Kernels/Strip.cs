using System.Runtime.CompilerServices;

namespace StreamSurvey.Statistics;

/// <summary>
/// A run of replicates held in four vector registers or, unless it is wide, in two. Every method is inlined with a
/// constant width, so the unused half costs nothing.
/// </summary>
internal unsafe struct Strip<TLanes, TVector>
    where TLanes : ILanes<TVector>
    where TVector : struct
{
    private TVector _a;
    private TVector _b;
    private TVector _c;
    private TVector _d;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Load(sbyte* source, bool wide)
    {
        _a = TLanes.Widen(source);
        _b = TLanes.Widen(source + TLanes.Count);
        if (wide)
        {
            _c = TLanes.Widen(source + (2 * TLanes.Count));
            _d = TLanes.Widen(source + (3 * TLanes.Count));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(in Strip<TLanes, TVector> weights, float value, bool wide)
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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void Store(float* target, bool wide)
    {
        TLanes.Store(_a, target);
        TLanes.Store(_b, target + TLanes.Count);
        if (wide)
        {
            TLanes.Store(_c, target + (2 * TLanes.Count));
            TLanes.Store(_d, target + (3 * TLanes.Count));
        }
    }
}
