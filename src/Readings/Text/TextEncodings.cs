using System.Text;

namespace StreamSurvey.Readings;

/// <summary>Turns bytes into text.</summary>
internal static class TextEncodings
{
    /// <summary>Stands for bytes that are invalid in their encoding. Unicode keeps it out of all real text.</summary>
    public const char Invalid = '\uFFFF';

    /// <summary>Reads by a byte-order mark, else in the named encoding, else as UTF-8. The bytes stay open.</summary>
    public static StreamReader Reader(Stream bytes, string? name, int bufferSize = -1)
    {
        // An exception would not tell the line, so the caller looks for the mark instead.
        var encoding = (Encoding)(name is null ? Encoding.UTF8 : Named(name)!).Clone();
        encoding.DecoderFallback = new DecoderReplacementFallback($"{Invalid}");
        return new StreamReader(bytes, encoding, detectEncodingFromByteOrderMarks: true, bufferSize, leaveOpen: true);
    }

    /// <summary>The encoding with a name such as windows-1251, cp932 or gbk; null where there is none.</summary>
    public static Encoding? Named(string name)
    {
        var provider = CodePagesEncodingProvider.Instance;
        try
        {
            return name is ['c' or 'C', 'p' or 'P', .. var digits] && ushort.TryParse(digits, out var page) && page > 0
                ? provider.GetEncoding(page) ?? Encoding.GetEncoding(page)
                : provider.GetEncoding(name) ?? Encoding.GetEncoding(name is "utf8" or "UTF8" ? "utf-8" : name);
        }
        catch (Exception failure) when (failure is ArgumentException or NotSupportedException)
        {
            return null;
        }
    }
}
