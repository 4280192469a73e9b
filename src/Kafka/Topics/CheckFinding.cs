namespace StreamSurvey.Kafka;

/// <summary>One result of a check.</summary>
/// <param name="Severity">How bad it is.</param>
/// <param name="Subject">The topic, group or survey that it concerns.</param>
/// <param name="Text">What was found, in whole sentences.</param>
/// <param name="Remedy">What to do about it; empty if nothing need be done.</param>
internal sealed record CheckFinding(Severity Severity, string Subject, string Text, string Remedy = "")
{
    public override string ToString() => $"{Subject}: {Text} {Remedy}".TrimEnd();
}

/// <summary>From the mildest to the worst.</summary>
internal enum Severity
{
    Ok,

    /// <summary>Worth knowing, such as what could not be checked. Only <c>check</c> shows it.</summary>
    Note,

    Warning,

    /// <summary>The services cannot do their work until it is mended, but nothing is lost.</summary>
    Fails,

    /// <summary>Data would be lost in time. <c>run</c> warns and goes on.</summary>
    Risks,

    /// <summary>Data must be lost. <c>run</c> refuses to start.</summary>
    Loses,
}
