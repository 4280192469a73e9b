namespace StreamSurvey.Statistics;

/// <summary>
/// Keeps what was worked out from the past for a few neighbouring slots. Slots with gaps are fitted again at each step
/// until the longest gap has passed, and their past has seldom changed by then.
/// </summary>
/// <param name="count">How many neighbouring slots are worth keeping.</param>
/// <param name="create">Makes the room for one slot's result.</param>
/// <param name="compute">Writes a slot's result into such room.</param>
internal sealed class RecentSlots<T>(long count, Func<T> create, Action<long, T> compute)
    where T : class
{
    /// <summary>Bounds the memory where gaps may be long.</summary>
    private const int MostSlots = 16;

    private readonly (long? Slot, T? Result)[] _kept = new (long?, T?)[Math.Min(count, MostSlots)];

    /// <summary>A slot's result. It stays valid while only slots nearer to it than the count are asked for.</summary>
    public T At(long slot)
    {
        ref var kept = ref _kept[((slot % _kept.Length) + _kept.Length) % _kept.Length];
        kept.Result ??= create();
        if (kept.Slot != slot)
        {
            kept.Slot = null;
            compute(slot, kept.Result);
            kept.Slot = slot;
        }

        return kept.Result;
    }

    /// <summary>Forgets the results of the slots that lie at least so far after a changed one.</summary>
    public void Invalidate(long changed, int leastDistance)
    {
        foreach (ref var kept in _kept.AsSpan())
        {
            kept.Slot = kept.Slot - changed >= leastDistance ? null : kept.Slot;
        }
    }
}
