using System.Numerics;
using StreamSurvey.Contracts;
using StreamSurvey.Statistics;

namespace StreamSurvey.Estimator;

/// <summary>One domain's latest final slots. Each is given once, as it leaves the window, and never changes.</summary>
/// <param name="length">How many it keeps.</param>
internal sealed class FinalLoads(int length)
{
    /// <summary>A ring by slot, whose length is a power of two.</summary>
    private readonly SlotLoad[] _loads = new SlotLoad[BitOperations.RoundUpToPowerOf2((uint)length)];

    /// <summary>The slot after the last.</summary>
    private Slot _end = new(long.MinValue);

    /// <summary>The slot must be among those that it keeps.</summary>
    public SlotLoad this[Slot slot] => _loads[slot.Number & (_loads.Length - 1)];

    /// <summary>The slots that it has yet to be given, if it is to end at this one.</summary>
    public SlotRange MissingBefore(Slot end) => new(Slot.Max(_end, end - length), end);

    public void Add(Slot slot, SlotLoad load)
    {
        _loads[slot.Number & (_loads.Length - 1)] = load;
        _end = slot + 1;
    }

    public StoredLoads Save()
    {
        var loads = new SlotLoad[length];
        for (var index = 0; index < length; index++)
        {
            loads[index] = this[_end - length + index];
        }

        return new(_end - length, loads);
    }
}

/// <summary>A run of one domain's final slots.</summary>
internal sealed record StoredLoads(Slot Start, SlotLoad[] Loads)
{
    public SlotRange Slots => new(Start, Start + Loads.Length);
}
