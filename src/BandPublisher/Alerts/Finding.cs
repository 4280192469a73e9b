using StreamSurvey.Contracts;

namespace StreamSurvey.BandPublisher;

/// <summary>What one rule finds in one slot.</summary>
/// <param name="Fires">True to fire, false to resolve, and null in between, where either state stands.</param>
/// <param name="Slot">The slot that it looked at.</param>
/// <param name="Explain">Words it. Called only when the state changes.</param>
internal readonly record struct Finding(bool? Fires, Slot Slot, Func<Explanation> Explain)
{
    /// <summary>Where what it fires on began, if that is known to lie before the slot.</summary>
    public Slot? Since { get; init; }

    /// <summary>The gap between the two conditions keeps noise from making a rule flap.</summary>
    public static bool? Between(bool fires, bool resolves) => fires || resolves ? fires : null;
}

internal sealed record Explanation(string Message, Dictionary<string, double> Figures)
{
    /// <summary>Why the alert ends, if this resolves it.</summary>
    public string Reason { get; init; } = AlertMessage.Recovered;
}
