namespace StreamSurvey.Contracts;

/// <summary>
/// What a slot's row and a period's have in common. Of the rows with one key, the highest revision counts.
/// </summary>
internal interface IRow
{
    string Domain { get; }

    long Revision { get; }

    /// <summary>Whether its slots have left the window, so that only a restatement can change it.</summary>
    bool Final { get; }

    /// <summary>Whether the row no longer stands. It then repeats its last figures, in a higher revision.</summary>
    bool Retracted { get; }
}
