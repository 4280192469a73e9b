using System.Text;

namespace StreamSurvey.Readings;

/// <summary>Reads the words with which change feeds say what happened to a row.</summary>
internal static class Changes
{
    private const string Negatives = " false f no n 0 ";
    private const string Deletions = " d t delete deleted remove truncate update_preimage ";
    private const string Updates = " u update updated update_postimage ";

    /// <summary>What the text of a <see cref="Field.Deleted"/> or a <see cref="Field.Operation"/> says.</summary>
    public static Change Of(Field field, ReadOnlySpan<char> text) => field switch
    {
        Field.Deleted => Cell.IsMissing(text) || IsIn(Negatives, text) ? Change.None : Change.Deletion,
        _ when IsIn(Deletions, text) => Change.Deletion,
        _ => IsIn(Updates, text) ? Change.Update : Change.None,
    };

    private static bool IsIn(ReadOnlySpan<char> words, ReadOnlySpan<char> text)
    {
        foreach (var word in words.Trim().Split(' '))
        {
            if (Ascii.EqualsIgnoreCase(words.Trim()[word], text))
            {
                return true;
            }
        }

        return false;
    }
}

/// <summary>Of two that one row states, the higher stands.</summary>
internal enum Change
{
    /// <summary>An insert, a snapshot's row, or an ordinary reading.</summary>
    None,
    Update,
    Deletion,
}
