namespace StreamSurvey.Statistics;

/// <summary>How much one reading weighs on the estimate.</summary>
/// <param name="Meter">The meter's position in the design.</param>
/// <param name="Slot">The reading's slot.</param>
/// <param name="Value">The reading, Y.</param>
/// <param name="Expanded">|Y| / π: the part of the population's total that it stands for.</param>
/// <param name="VarianceShare">The share of the slot's variance, from 0 to 1, of the meter or its cluster.</param>
/// <param name="Dominates">Whether that share is so large that the slot's band rests on this one reading.</param>
public readonly record struct Influence(
    int Meter, long Slot, double Value, double Expanded, double VarianceShare, bool Dominates);
