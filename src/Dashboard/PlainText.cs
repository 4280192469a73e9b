using System.Globalization;
using System.Text;

namespace StreamSurvey.Dashboard;

/// <summary>Keeps users' text from acting on a terminal.</summary>
internal static class PlainText
{
    /// <summary>Spells out control characters, line breaks and changes of direction as <c>\uXXXX</c>.</summary>
    public static string Of(string text)
    {
        var plain = new StringBuilder(text.Length);
        foreach (var character in text)
        {
            if (char.IsControl(character) || character is (>= '\u2028' and <= '\u202e') or (>= '\u2066' and <= '\u2069'))
            {
                plain.Append(CultureInfo.InvariantCulture, $"\\u{(int)character:x4}");
            }
            else
            {
                plain.Append(character);
            }
        }

        return plain.ToString();
    }
}
