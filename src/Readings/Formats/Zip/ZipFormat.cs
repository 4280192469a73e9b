namespace StreamSurvey.Readings;

/// <summary>A zip archive of files in any format.</summary>
internal sealed class ZipFormat : IArchiveFormat
{
    /// <summary>What utilities and operating systems pack beside the data.</summary>
    private static readonly string[] Documents =
        [".pdf", ".htm", ".html", ".md", ".xsl", ".xslt", ".xsd", ".css", ".png", ".jpg", ".docx", ".db", ".ini"];

    public static bool IsZip(ReadOnlySpan<byte> head) =>
        head is [(byte)'P', (byte)'K', 3, 4, ..] or [(byte)'P', (byte)'K', 5, 6, ..];

    public bool Recognises(InputFile file) => IsZip(file.Head);

    /// <summary>In the order of their paths, so that the order of packing cannot decide which reading stands.</summary>
    public IReadOnlyList<ArchiveEntry> Entries(InputFile file) =>
    [
        .. ZipPackage.Of(file).Files
            .Where(entry => IsData(entry.Path))
            .OrderBy(entry => entry.Path, StringComparer.Ordinal),
    ];

    private static bool IsData(string path)
    {
        var name = path[(path.LastIndexOf('/') + 1)..];
        return !name.StartsWith('.')
            && !name.StartsWith("~$", StringComparison.Ordinal)
            && !name.StartsWith("readme", StringComparison.OrdinalIgnoreCase)
            && !Array.Exists(Documents, ending => name.EndsWith(ending, StringComparison.OrdinalIgnoreCase));
    }
}
