namespace StreamSurvey.Readings;

/// <summary>The formats that a file may have.</summary>
internal static class FileFormats
{
    /// <summary>The first that recognises a file reads it, so a workbook comes before the zip that it is.</summary>
    private static readonly IFormat[] All =
    [
        new XlsxFormat(),
        new ZipFormat(),
        new ParquetFormat(),
        new Nem12Format(),
        new GreenButtonFormat(),
        new JsonLinesFormat(),
    ];

    /// <summary>The file's format. Null means delimited text, which has no mark of its own.</summary>
    public static IFormat? Of(InputFile file) => Array.Find(All, format => format.Recognises(file));
}
