namespace StreamSurvey.Readings;

/// <summary>The codes of the warnings about files. docs/input.md lists them.</summary>
internal static class Doubts
{
    public const string AlteredIds = "alteredIds";
    public const string ConflictingRows = "conflictingRows";
    public const string DoubtfulInput = "doubtfulInput";
    public const string MissingChannel = "missingChannel";
    public const string RowsSetAside = "rowsSetAside";
    public const string SkippedFile = "skippedFile";
}
