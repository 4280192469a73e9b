using System.Globalization;
using StreamSurvey.Contracts;

namespace StreamSurvey.Cli;

/// <summary>Reads options' values, and refuses them in the user's terms.</summary>
internal static class OptionText
{
    /// <summary>The distinct items of an option that may be repeated, or hold a list with commas.</summary>
    public static T[] List<T>(string[]? values, Func<string, T> read)
    {
        var items = (values ?? []).SelectMany(value => value.Split(',', StringSplitOptions.TrimEntries));
        return [.. items.Select(read).Distinct()];
    }

    /// <summary>A leading zero is refused, since it shows that 1,000 was meant as one number.</summary>
    public static int SampleSize(string text) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var n) && n >= 2 && text[0] != '0'
            ? n
            : throw new InputException(
                $"--n: {UserText.Quote(text)} is not a sample size. "
                + "Give a whole number from 2 up, with no thousands separator.");

    public static double Number(string option, string text, Func<double, bool> isValid, string requirement) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
        && double.IsFinite(number) && isValid(number)
            ? number
            : throw new InputException($"{option}: {UserText.Quote(text)} is not {requirement}.");

    /// <summary>The member that the text spells, in any case. A refusal suggests the nearest one.</summary>
    public static T Choice<T>(string option, string text)
        where T : struct, Enum =>
        Choices.TryParse<T>(text, out var choice) ? choice : throw new InputException(ChoiceProblem<T>(option, text)!);

    /// <summary>The refusal of a text that spells no member, or else null.</summary>
    public static string? ChoiceProblem<T>(string option, string text)
        where T : struct, Enum
    {
        if (Choices.TryParse<T>(text, out _))
        {
            return null;
        }

        var names = Choices.Of<T>();
        var suggestion = UserText.Suggest(text, names);
        return $"{option}: {UserText.Quote(text)} is not one of {string.Join(", ", names)}.{suggestion}";
    }
}
