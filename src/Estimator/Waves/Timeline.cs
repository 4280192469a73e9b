using StreamSurvey.Contracts;

namespace StreamSurvey.Estimator;

/// <summary>
/// Says which of a survey's waves is in force in each slot, and which slots each wave needs readings for.
/// </summary>
internal sealed class Timeline
{
    /// <summary>Far from every real slot, yet safe to add to and subtract from.</summary>
    private static readonly Slot Dawn = new(long.MinValue / 4);
    private static readonly Slot Dusk = new(long.MaxValue / 4);

    public Timeline(Survey survey)
    {
        var waves = survey.Waves;
        var edges = new Slot[waves.Count + 1];
        edges[0] = Dawn;
        edges[^1] = Dusk;
        for (var index = 1; index < waves.Count; index++)
        {
            edges[index] = survey.Grid.SlotOf(waves[index].From);
        }

        var gap = survey.Grid.SlotsIn(survey.MaxGap);
        Terms =
        [
            .. waves.Select((wave, index) => new WaveTerm(
                Number: index + 1,
                wave,
                InForce: new(edges[index], edges[index + 1]),
                Needs: new(edges[index] - survey.HistorySlots, edges[index + 1] + gap))),
        ];
    }

    /// <summary>In time order.</summary>
    public IReadOnlyList<WaveTerm> Terms { get; }

    public WaveTerm At(Slot slot)
    {
        var index = Terms.Count - 1;
        while (index > 0 && slot < Terms[index].InForce.Start)
        {
            index--;
        }

        return Terms[index];
    }

    /// <summary>The waves that are in force in any of these slots.</summary>
    public IEnumerable<WaveTerm> In(SlotRange slots) => Terms.Where(term => term.InForce.Overlaps(slots));
}

/// <summary>A wave, and its place in time.</summary>
/// <param name="Number">From 1.</param>
/// <param name="Wave">The wave.</param>
/// <param name="InForce">The slots that it estimates.</param>
/// <param name="Needs">Those, with the history before them and the slots after them that can close a gap.</param>
internal sealed record WaveTerm(int Number, Wave Wave, SlotRange InForce, SlotRange Needs);
