using System.Runtime.CompilerServices;
using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>Counts the steps forward and backward in time between each meter's rows in one file.</summary>
internal sealed class RowOrder(int meters)
{
    private readonly PerMeter<UnixTime> _last = new(meters);
    private long _forward;
    private long _backward;

    /// <summary>1 if meters' rows run forward in time, -1 if backward, and 0 if they have no order.</summary>
    public int Direction => (_backward * 4 <= _forward, _forward * 4 <= _backward) switch
    {
        (true, _) => 1,
        (_, true) => -1,
        _ => 0,
    };

    public void Reset()
    {
        _last.Clear();
        _forward = 0;
        _backward = 0;
    }

    /// <summary>A step of a few seconds is only a clock's jitter.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Observe(int meter, UnixTime instant)
    {
        ref var last = ref _last[meter];
        var step = last == default ? 0 : instant - last;
        _forward += step >= 30 ? 1 : 0;
        _backward += step <= -30 ? 1 : 0;
        last = instant;
    }
}
