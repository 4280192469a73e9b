namespace StreamSurvey.Contracts;

/// <summary>A local date on which anomaly rules raise no alert. With no year, it comes round each year.</summary>
internal readonly record struct QuietDate(int? Year, int Month, int Day)
{
    public bool Matches(DateOnly date) => date.Day == Day && date.Month == Month && (Year ?? date.Year) == date.Year;
}
