namespace StreamSurvey.Readings;

/// <summary>Matches names and codes against patterns in which <c>*</c> is any text. Case does not count.</summary>
internal static class Wildcard
{
    private const StringComparison AnyCase = StringComparison.OrdinalIgnoreCase;

    public static bool MatchesAny(IEnumerable<string>? patterns, string text) =>
        patterns is not null && patterns.Any(pattern => Matches(pattern, text));

    /// <summary>Each piece between two stars takes its first place, so nothing is ever tried twice.</summary>
    public static bool Matches(string pattern, ReadOnlySpan<char> text)
    {
        var pieces = pattern.Split('*');
        if (pieces.Length == 1)
        {
            return text.Equals(pattern, AnyCase);
        }

        if (!text.StartsWith(pieces[0], AnyCase))
        {
            return false;
        }

        text = text[pieces[0].Length..];
        foreach (var piece in pieces[1..^1])
        {
            var at = text.IndexOf(piece, AnyCase);
            if (at < 0)
            {
                return false;
            }

            text = text[(at + piece.Length)..];
        }

        return text.EndsWith(pieces[^1], AnyCase);
    }
}
