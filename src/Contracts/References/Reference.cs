namespace StreamSurvey.Contracts;

/// <summary>A mean that comes from outside the sample, for one of a survey's domains and slots.</summary>
/// <param name="Domain">One of the survey's.</param>
/// <param name="Kind">What it is.</param>
/// <param name="Slot">On the survey's grid.</param>
/// <param name="Mean">kWh per meter and slot. NaN withdraws an earlier one.</param>
internal readonly record struct Reference(string Domain, ReferenceKind Kind, Slot Slot, double Mean);

internal enum ReferenceKind
{
    /// <summary>The true mean of all the domain's meters.</summary>
    Census,

    /// <summary>The user's own prediction of that mean.</summary>
    Forecast,
}
