namespace StreamSurvey.Surveys;

/// <summary>Where a redraw finds a frame: in a file, or already in memory.</summary>
/// <param name="Path">The file, or what messages call a frame that is held.</param>
/// <param name="Encoding">The name of the file's encoding; null for UTF-8.</param>
internal sealed record FrameSource(string Path, string? Encoding = null)
{
    /// <summary>
    /// The frame itself, with every column that the survey names. The survey's design must then be on record, since
    /// only a file can be searched for it.
    /// </summary>
    public Frame? Held { get; init; }

    /// <summary>The frame, as <see cref="FrameReader.Read"/> gives it. Its ids are the caller's to change.</summary>
    public Frame Read(IEnumerable<string> columns, IReadOnlyList<string>? domainColumns = null) => Held is null
        ? FrameReader.Read(Path, columns, domainColumns, Encoding)
        : Held with { Meters = [.. Held.Meters] };
}
