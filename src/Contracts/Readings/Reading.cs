namespace StreamSurvey.Contracts;

/// <summary>A valid reading of a sampled meter. Its span fits the survey's grid.</summary>
/// <param name="Meter">The meter's place in the <see cref="Roster"/>.</param>
/// <param name="Start">Where its span starts; never before 1970.</param>
/// <param name="Seconds">The span that it covers: a slot, a part of one, or several.</param>
/// <param name="Value">The energy over that span, in kWh; finite.</param>
/// <param name="Revision">Finite; 0 where none was given.</param>
/// <param name="Estimated">Whether its quality is <c>estimated</c> and not <c>actual</c>.</param>
[System.Runtime.InteropServices.StructLayout(System.Runtime.InteropServices.LayoutKind.Auto)]
internal readonly record struct Reading(
    int Meter, UnixTime Start, int Seconds, double Value, double Revision = 0, bool Estimated = false);
