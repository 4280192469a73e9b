using StreamSurvey.Contracts;

namespace StreamSurvey.Cli;

/// <summary>
/// The demo's census. None comes until the live part has begun, so that the band is seen to narrow. Then the past
/// comes at once, and from there on each slot's mean comes as late as the survey says.
/// </summary>
internal sealed class DemoCensus(IDemoPopulation population, Survey survey)
{
    private const int FirstLiveSlots = 6;

    private readonly TrueMeans _truth = new(population.Frame, survey);
    private readonly IReadOnlyList<string> _domains = survey.DomainNames;
    private readonly Queue<Reference> _waiting = [];

    /// <summary>The live slot with which the first census is sent.</summary>
    public static Slot StartIn(IDemoPopulation population) => population.LiveSlot + FirstLiveSlots;

    /// <summary>Takes every meter's readings of the next slot.</summary>
    public void Record(Slot slot, double[] values)
    {
        foreach (var (domain, mean) in _truth.Of(values).Where(each => !double.IsNaN(each.Mean)))
        {
            if (_domains.Contains(domain))
            {
                _waiting.Enqueue(new(domain, ReferenceKind.Census, slot, mean));
            }
        }
    }

    /// <summary>The means that are due before a live slot is sent. Each is given once.</summary>
    public List<Reference> TakeDue(Slot slot)
    {
        List<Reference> due = [];
        var known = slot - survey.Grid.SlotsIn(survey.Census!.Delay);
        while (slot >= StartIn(population) && _waiting.TryPeek(out var next) && next.Slot <= known)
        {
            due.Add(_waiting.Dequeue());
        }

        return due;
    }
}
