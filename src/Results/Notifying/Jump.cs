using StreamSurvey.Contracts;

namespace StreamSurvey.Results;

/// <summary>One survey's changes of state in one <see cref="JumpHeader">jump</see> of its window.</summary>
/// <param name="survey">Its name.</param>
/// <param name="number">Null for alerts with no header, which make a jump of each revision.</param>
internal sealed class Jump(string survey, long? number)
{
    public string Survey => survey;

    public long? Number => number;

    /// <summary>In the order of the topic. Each changes its rule's state, and has a severity.</summary>
    public List<AlertMessage> Alerts { get; } = [];

    /// <summary>Of its last record.</summary>
    public long Offset { get; set; }

    /// <summary>Of its last record.</summary>
    public DateTimeOffset WrittenAt { get; set; }

    /// <summary>An offset before which all of its alerts lie. Null until its publisher has ended it.</summary>
    public long? StoredBefore { get; set; }

    /// <summary>False if the receiver has had it, or if it is from before there was a receiver.</summary>
    public bool IsNews { get; set; } = true;

    /// <summary>Whether it is a first start's, in which whatever is already over is of no interest.</summary>
    public bool IsFirst => number == JumpHeader.First;
}
