namespace StreamSurvey.Readings;

/// <summary>A zip archive of files in any format.</summary>
internal sealed class ZipFormat : IArchiveFormat
{
    public static bool IsZip(ReadOnlySpan<byte> head) =>
        head is [(byte)'P', (byte)'K', 3, 4, ..] or [(byte)'P', (byte)'K', 5, 6, ..];

    public bool Recognises(InputFile file) => IsZip(file.Head);

    /// <summary>In the order of their paths, so that the order of packing cannot decide which reading stands.</summary>
    public IReadOnlyList<ArchiveEntry> Entries(InputFile file) =>
    [
        .. ZipPackage.Of(file).Files
            .Where(entry => InputFile.MayHoldData(entry.Path))
            .OrderBy(entry => entry.Path, StringComparer.Ordinal),
    ];
}
