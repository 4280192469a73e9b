namespace StreamSurvey.Cli;

/// <summary>The curves of every meter in a frame.</summary>
/// <param name="FirstSlot">The number of the first slot.</param>
/// <param name="Slots">kWh, by slot and then by the meter's index in the frame. NaN is missing.</param>
internal sealed record Population(long FirstSlot, double[][] Slots);
