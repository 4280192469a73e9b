namespace StreamSurvey.Readings;

/// <summary>Reads the words with which change feeds say what happened to a row.</summary>
internal static class Changes
{
    /// <summary>What the text of a <see cref="Field.Deleted"/> or a <see cref="Field.Operation"/> says.</summary>
    public static Change Of(Field field, ReadOnlySpan<char> text)
    {
        Span<char> room = stackalloc char["update_postimage".Length];
        return room[..Math.Max(0, text.ToLowerInvariant(room))] switch
        {
            "false" or "f" or "no" or "n" or "0" => Change.None,
            _ when field == Field.Deleted => Cell.IsMissing(text) ? Change.None : Change.Deletion,
            "d" or "t" or "delete" or "deleted" or "remove" or "truncate" or "update_preimage" => Change.Deletion,
            "u" or "update" or "updated" or "update_postimage" => Change.Update,
            _ => Change.None,
        };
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
