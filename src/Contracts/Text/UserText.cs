using System.Globalization;
using System.Text;

namespace StreamSurvey.Contracts;

/// <summary>Puts users' text and figures into errors and feedback.</summary>
internal static class UserText
{
    private const int LongestQuote = 60;

    /// <summary>In quotes, cut short, and free of anything that a terminal or a log would act on.</summary>
    public static string Quote(ReadOnlySpan<char> text) => $"'{Plain(text, LongestQuote)}'";

    /// <summary>As <see cref="Escape"/>, and cut short with "..." after about so many characters.</summary>
    public static string Plain(ReadOnlySpan<char> text, int longest = 200)
    {
        var result = new StringBuilder();
        foreach (var rune in text.EnumerateRunes())
        {
            if (result.Length >= longest)
            {
                return result.Append("...").ToString();
            }

            if (!IsInvisible(rune))
            {
                result.Append(rune.ToString());
                continue;
            }

            foreach (var unit in rune.ToString())
            {
                result.Append(CultureInfo.InvariantCulture, $"\\u{(int)unit:x4}");
            }
        }

        return result.ToString();
    }

    /// <summary>
    /// Spells out as <c>\uXXXX</c> whatever a terminal or a log would act on, or a reader could not see.
    /// </summary>
    public static string Escape(string text) => Plain(text, int.MaxValue);

    /// <summary>The first few of some texts, each quoted.</summary>
    public static string Some(IEnumerable<string> texts, int most = 4)
    {
        var first = texts.Take(most + 1).ToList();
        return string.Join(", ", first.Take(most).Select(text => Quote(text))) + (first.Count > most ? ", ..." : "");
    }

    public static string Number(long count) => count.ToString("N0", CultureInfo.InvariantCulture);

    /// <summary>Three significant digits, and never an exponent.</summary>
    public static string Megawatts(double megawatts)
    {
        var decimals = megawatts == 0 ? 0 : Math.Clamp(2 - (int)Math.Floor(Math.Log10(Math.Abs(megawatts))), 0, 6);
        return megawatts.ToString($"N{decimals}", CultureInfo.InvariantCulture) + " MW";
    }

    public static string Count(long count, string noun) => $"{Number(count)} {noun}{(count == 1 ? "" : "s")}";

    /// <summary>
    /// A sentence that offers the closest known word, with a leading space; empty where none is close.
    /// </summary>
    public static string Suggest(string word, IEnumerable<string> known)
    {
        var (nearest, least) = ((string?)null, Math.Max(2, word.Length / 3) + 1);
        foreach (var candidate in word.Length > LongestQuote ? [] : known)
        {
            var abbreviates = word.Length >= 4 && candidate.Contains(word, StringComparison.OrdinalIgnoreCase);
            var distance = Math.Min(abbreviates ? 2 : int.MaxValue, EditDistance(word, candidate));
            if (distance < least)
            {
                (nearest, least) = (candidate, distance);
            }
        }

        return nearest is null ? "" : $" Did you mean {Quote(nearest)}?";
    }

    /// <summary>The two joiners pass, since Persian, the Indic scripts and emoji are spelled with them.</summary>
    private static bool IsInvisible(Rune rune) => Rune.GetUnicodeCategory(rune) switch
    {
        UnicodeCategory.Control or UnicodeCategory.LineSeparator or UnicodeCategory.ParagraphSeparator => true,
        UnicodeCategory.Format => rune.Value is not ('\u200c' or '\u200d'),
        _ => false,
    };

    private static int EditDistance(string from, string to)
    {
        var row = Enumerable.Range(0, to.Length + 1).ToArray();
        foreach (var letter in from)
        {
            var diagonal = row[0]++;
            for (var j = 1; j < row.Length; j++)
            {
                var replace = diagonal + (char.ToUpperInvariant(letter) == char.ToUpperInvariant(to[j - 1]) ? 0 : 1);
                diagonal = row[j];
                row[j] = Math.Min(replace, Math.Min(row[j], row[j - 1]) + 1);
            }
        }

        return row[^1];
    }
}
