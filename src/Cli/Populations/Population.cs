using StreamSurvey.Contracts;

namespace StreamSurvey.Cli;

/// <summary>The curves of every meter in a frame.</summary>
/// <param name="FirstSlot">The slot of the first row.</param>
/// <param name="Slots">kWh, by slot and then by the meter's index in the frame. NaN is missing.</param>
internal sealed record Population(Slot FirstSlot, double[][] Slots);
