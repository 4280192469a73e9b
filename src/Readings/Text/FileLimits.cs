namespace StreamSurvey.Readings;

/// <summary>Bounds on files, each well above real use. docs/input.md lists them.</summary>
internal static class FileLimits
{
    /// <summary>In characters. It is also the longest row that Sep takes.</summary>
    public const int LineLength = 1 << 24;

    /// <summary>The lines that are searched for a header.</summary>
    public const int TitleLines = 100;

    /// <summary>How many archives may lie one within another.</summary>
    public const int ArchiveDepth = 3;

    /// <summary>The readings of one file that <c>input.interval: auto</c> may hold in memory.</summary>
    public const int InferredReadings = 4_000_000;

    public const int FrameRows = 100_000_000;
}
