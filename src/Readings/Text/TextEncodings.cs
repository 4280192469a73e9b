using System.Text;

namespace StreamSurvey.Readings;

/// <summary>Tells a text's encoding from its first bytes, or from its name.</summary>
internal static class TextEncodings
{
    /// <summary>UTF-16 or UTF-32, which show in the first bytes; otherwise null.</summary>
    public static Encoding? Wide(ReadOnlySpan<byte> head) => head switch
    {
        [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
        [0xFF, 0xFE, ..] or [not 0, 0, not 0, 0, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] or [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode,
        _ => null,
    };

    /// <summary>The first bytes as text, well enough to recognise a format.</summary>
    public static string Preview(ReadOnlySpan<byte> head) => (Wide(head) ?? Encoding.UTF8).GetString(head);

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
