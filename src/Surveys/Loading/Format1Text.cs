using System.Buffers;
using System.Text;
using System.Text.Unicode;
using StreamSurvey.Contracts;
using StreamSurvey.Readings;

namespace StreamSurvey.Surveys;

/// <summary>
/// Migrates the text files of a survey of format 1 as they are loaded. That format lets them be in Windows-1252, or in
/// UTF-16 with no byte-order mark, without saying so. The files on disk stay as they are.
/// </summary>
internal static class Format1Text
{
    public const string LegacyEncoding = "Windows-1252";

    /// <param name="path">The file.</param>
    /// <param name="stated">The survey's encoding. It is not applied to valid UTF-8, which <c>draw</c> writes.</param>
    /// <param name="isLegacy">Whether some of the text was taken for <see cref="LegacyEncoding"/>.</param>
    /// <param name="mostBytes">A larger file is refused.</param>
    /// <returns>The file, with its text in an encoding that needs no setting.</returns>
    public static InputFile Open(string path, string? stated, out bool isLegacy, int mostBytes = 1 << 30)
    {
        isLegacy = false;
        var stored = new InputFile(path);
        try
        {
            var file = stored.Unpacked();
            if (FileFormats.Of(file) is ITableFormat)
            {
                return stored;
            }

            TextFile.RefuseBinary(file);
            var bytes = Migrated(ReadAll(file, mostBytes), stated, ref isLegacy);
            stored.Dispose();
            return new InputFile(new MemoryStream(bytes), file.Path, file.Name, progress: null, archive: null)
            {
                IsPipe = file.IsPipe,
            };
        }
        catch
        {
            stored.Dispose();
            throw;
        }
    }

    private static byte[] Migrated(byte[] bytes, string? stated, ref bool isLegacy)
    {
        if (bytes is [not 0, 0, not 0, 0, ..] or [0, not 0, 0, not 0, ..])
        {
            return Encoding.Convert(bytes[0] == 0 ? Encoding.BigEndianUnicode : Encoding.Unicode, Encoding.UTF8, bytes);
        }

        if (bytes is [0xFF, 0xFE, ..] or [0xFE, 0xFF, ..] || Utf8.IsValid(bytes))
        {
            return bytes;
        }

        if (stated is not null && !bytes.StartsWith(Encoding.UTF8.Preamble) && TextEncodings.Named(stated) is { } own)
        {
            return Encoding.Convert(own, Encoding.UTF8, bytes);
        }

        // An editor may have added a row in Windows-1252 to a file of UTF-8, so only the invalid bytes are converted.
        isLegacy = true;
        var legacy = TextEncodings.Named(LegacyEncoding)!;
        var text = new StringBuilder();
        for (var rest = bytes.AsSpan(); !rest.IsEmpty;)
        {
            var isValid = Rune.DecodeFromUtf8(rest, out var letter, out var length) == OperationStatus.Done;
            text.Append(isValid ? letter.ToString() : legacy.GetString(rest[..length]));
            rest = rest[length..];
        }

        return Encoding.UTF8.GetBytes(text.ToString());
    }

    private static byte[] ReadAll(InputFile file, int mostBytes)
    {
        using var all = new MemoryStream();
        var block = new byte[1 << 16];
        while (file.OpenBytes().Read(block) is > 0 and var count)
        {
            all.Write(block, 0, count);
            if (all.Length > mostBytes)
            {
                throw new InputException(
                    $"{file.Name}: this is too large for a survey or its sample. The survey comes first, and is a JSON "
                    + "file that names its sample.");
            }
        }

        return all.ToArray();
    }
}
