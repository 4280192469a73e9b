namespace StreamSurvey.Contracts;

/// <summary>
/// The survey's <c>input</c> key: how to read files and messages. Null means the default, or detection.
/// </summary>
internal sealed record InputSettings
{
    public string? Meter { get; init; }

    public string? Time { get; init; }

    public string? Value { get; init; }

    public StampConvention Stamp { get; init; } = StampConvention.Start;

    public string? Unit { get; init; }

    /// <summary>The span that one reading covers. Null means the survey's interval.</summary>
    public TimeSpan? Interval { get; init; }

    public string? TimeFormat { get; init; }

    /// <summary>'.' or ','.</summary>
    public char? DecimalMark { get; init; }

    /// <summary>The name of the files' encoding, such as windows-1251.</summary>
    public string? Encoding { get; init; }

    /// <summary>The sheet to read from a workbook.</summary>
    public string? Sheet { get; init; }

    /// <summary>
    /// Whether values are those of cumulative registers at their stamps, and not the energy over a span.
    /// </summary>
    public bool Cumulative { get; init; }

    /// <summary>The value, in kWh, at which a register starts again from zero. Null if it never does.</summary>
    public double? RolloverKwh { get; init; }
}

/// <summary>Which end of its interval a reading's time marks.</summary>
internal enum StampConvention
{
    Start,
    End,
}
