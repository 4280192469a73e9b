using StreamSurvey.Contracts;
using StreamSurvey.Surveys;

namespace StreamSurvey.Cli;

/// <summary>A population whose every curve is known.</summary>
internal interface IDemoPopulation
{
    Frame Frame { get; }

    Slot FirstSlot { get; }

    /// <summary>The first slot that is fed at the live pace; those before it are replayed at once.</summary>
    Slot LiveSlot { get; }

    /// <summary>The slot after the last.</summary>
    Slot EndSlot { get; }

    /// <summary>Every meter's kWh, in the frame's order. NaN is missing.</summary>
    double[] At(Slot slot);

    /// <summary>After how many further slots a reading arrives; null if it never does.</summary>
    int? Delay(int meter, Slot slot);

    /// <summary>What is staged from this slot on, if anything.</summary>
    string? Staged(Slot slot);
}

/// <summary>Real readings, replayed as they are.</summary>
internal sealed class RecordedPopulation(Frame frame, Population readings, int windowSlots) : IDemoPopulation
{
    public Frame Frame => frame;

    public Slot FirstSlot => readings.FirstSlot;

    public Slot LiveSlot => Slot.Min(EndSlot, FirstSlot + windowSlots);

    public Slot EndSlot => FirstSlot + readings.Slots.Length;

    public double[] At(Slot slot) => readings.Slots[slot - FirstSlot];

    public int? Delay(int meter, Slot slot) => 0;

    public string? Staged(Slot slot) => null;
}
