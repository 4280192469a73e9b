using System.IO.Enumeration;

namespace StreamSurvey.Readings;

/// <summary>Matches names and codes against patterns in which <c>*</c> is any text. Case does not count.</summary>
internal static class Wildcard
{
    public static bool MatchesAny(IEnumerable<string>? patterns, string text) =>
        patterns is not null && patterns.Any(pattern => Matches(pattern, text));

    public static bool Matches(string pattern, string text) =>
        FileSystemName.MatchesSimpleExpression(Literal(pattern), Literal(text));

    /// <summary>A status may be <c>?</c>, <c>\N</c> or empty, each of which is special to the platform.</summary>
    private static string Literal(string text) => " " + text.Replace('?', '\u0001').Replace('\\', '\u0002');
}
