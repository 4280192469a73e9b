namespace StreamSurvey.Contracts;

/// <summary>Reads a choice, in a survey or on the command line, by its <see cref="SettingName"/>.</summary>
internal static class Choices
{
    public static string[] Of<T>()
        where T : struct, Enum => Array.ConvertAll(Enum.GetValues<T>(), SettingName.Of);

    /// <summary>Finds the member that the text spells, in any case.</summary>
    public static bool TryParse<T>(string text, out T member)
        where T : struct, Enum
    {
        foreach (var candidate in Enum.GetValues<T>())
        {
            if (SettingName.Of(candidate).Equals(text, StringComparison.OrdinalIgnoreCase))
            {
                member = candidate;
                return true;
            }
        }

        member = default;
        return false;
    }

    /// <summary>Words joined like "a, b or c".</summary>
    public static string Join(IReadOnlyList<string> words, string conjunction = "or") =>
        words.Count == 1 ? words[0] : $"{string.Join(", ", words.SkipLast(1))} {conjunction} {words[^1]}";
}
