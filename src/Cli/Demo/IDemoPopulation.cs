using StreamSurvey.Surveys;

namespace StreamSurvey.Cli;

/// <summary>A population whose every curve is known.</summary>
internal interface IDemoPopulation
{
    Frame Frame { get; }

    long FirstSlot { get; }

    /// <summary>The first slot that is fed at the live pace; those before it are replayed at once.</summary>
    long LiveSlot { get; }

    /// <summary>The slot after the last.</summary>
    long EndSlot { get; }

    /// <summary>Every meter's kWh, in the frame's order. NaN is missing.</summary>
    double[] At(long slot);

    /// <summary>After how many further slots a live reading arrives; null if it never does.</summary>
    int? Delay(int meter, long slot);

    /// <summary>What is staged from this slot on, if anything.</summary>
    string? Staged(long slot);
}

/// <summary>Real readings, replayed as they are.</summary>
internal sealed class RecordedPopulation(Frame frame, Population readings, int windowSlots) : IDemoPopulation
{
    public Frame Frame => frame;

    public long FirstSlot => readings.FirstSlot;

    public long LiveSlot => Math.Min(EndSlot, FirstSlot + windowSlots);

    public long EndSlot => FirstSlot + readings.Slots.Length;

    public double[] At(long slot) => readings.Slots[slot - FirstSlot];

    public int? Delay(int meter, long slot) => 0;

    public string? Staged(long slot) => null;
}
