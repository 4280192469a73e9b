namespace StreamSurvey.Contracts;

/// <summary>
/// A kind of period to sum over, on the local clock: the parts that divide a day, or one block of each day.
/// </summary>
internal sealed record PeriodDefinition
{
    /// <summary>Unique in its survey, with no '/'.</summary>
    public required string Name { get; init; }

    /// <summary>The length of the parts, or null for a block.</summary>
    public TimeSpan? Length { get; init; }

    /// <summary>A block's start, as the time since midnight.</summary>
    public TimeSpan From { get; init; }

    /// <summary>A block's end, which is excluded. One at or before its start lies on the next day.</summary>
    public TimeSpan To { get; init; }
}
