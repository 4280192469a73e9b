namespace StreamSurvey.Contracts;

/// <summary>A valid reading of a sampled meter. Its span <see cref="SlotGrid.Fits"/> the survey's grid.</summary>
/// <param name="Meter">The meter's index in the sample.</param>
/// <param name="Start">Unix seconds, from 0 on.</param>
/// <param name="Seconds">The span that it covers: a slot, a part of one, or several.</param>
/// <param name="Value">The energy over that span, in kWh; finite.</param>
/// <param name="Revision">Finite; 0 where none was given.</param>
/// <param name="Estimated">Whether its quality is <c>estimated</c> and not <c>actual</c>.</param>
[System.Runtime.InteropServices.StructLayout(System.Runtime.InteropServices.LayoutKind.Auto)]
internal readonly record struct Reading(int Meter, long Start, int Seconds, double Value, double Revision = 0, bool Estimated = false);
