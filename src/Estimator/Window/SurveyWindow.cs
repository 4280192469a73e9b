using StreamSurvey.Contracts;
using StreamSurvey.Statistics;

namespace StreamSurvey.Estimator;

/// <summary>A survey's rolling window: readings in, estimates out. Files and streams both go through it.</summary>
internal sealed class SurveyWindow
{
    private readonly Survey _survey;
    private readonly DomainWindow[] _domains;
    private readonly ReadingChecks _checks;

    /// <summary>
    /// For each move of the last week: the end moved to, and the first offset of what the ledger forgot.
    /// </summary>
    private readonly Queue<(Slot End, SampledOffset FirstOffset)> _forgotten = [];

    /// <param name="survey">The survey.</param>
    /// <param name="dropped">Told of each held reading that will never be used, with the reason's code.</param>
    /// <param name="design">The survey's design, if it is at hand. It keeps the replicates' weights.</param>
    public SurveyWindow(Survey survey, Action<SampledReading, string> dropped, SampleDesign? design = null)
    {
        _survey = survey;
        Ledger = new(survey, dropped);
        _checks = new(survey, Ledger);
        design ??= survey.ToSampleDesign();
        var options = survey.ToEstimatorOptions();
        _domains = [.. survey.Domains.Prepend(null)
            .Select(domain => new DomainWindow(survey, domain, design, options, Ledger))];
    }

    public ReadingLedger Ledger { get; }

    /// <summary>
    /// The first <c>sampled</c> record from which the window, and the week before it, can be rebuilt.
    /// </summary>
    public SampledOffset ReplayFrom => _forgotten.Select(move => move.FirstOffset).Append(Ledger.FirstOffset).Min();

    /// <summary>Moves the end forward.</summary>
    public void MoveTo(Slot end)
    {
        PassOnRevisions();
        foreach (var domain in _domains)
        {
            domain.MoveTo(Ledger.End, end);
        }

        _forgotten.Enqueue((end, Ledger.MoveTo(end)));
        while (_forgotten.Peek().End <= end - _survey.Grid.SlotsIn(SurveySettings.Week))
        {
            _forgotten.Dequeue();
        }
    }

    /// <summary>The window must have begun.</summary>
    public WindowEstimate Estimate(params IReadOnlyList<Warning> warnings)
    {
        PassOnRevisions();
        var domains = Array.ConvertAll(_domains, domain => domain.Estimate());
        var all = domains[0].Band;
        return new(
            all.EndSlot,
            domains,
            FindDominant(all),
            [.. warnings, .. FeedChecks.Warnings(_survey, Ledger, all), .. _checks.Warnings(all.Slots)]);
    }

    /// <summary>A domain's covariance over its band's slots, or null if the survey has no such domain.</summary>
    public WindowCovariance? Covariance(string name)
    {
        PassOnRevisions();
        return Array.Find(_domains, domain => domain.Name == name) is { } found && Ledger.End is { } end
            ? new(found.Level.SnapshotCovariance(), end, _survey.Grid)
            : null;
    }

    /// <summary>
    /// The meters with the largest expanded readings in a domain, by the domain's place in the estimate.
    /// </summary>
    public IReadOnlyList<InfluentialMeter> Influential(int domain, int count) =>
    [
        .. _domains[domain].Level.Influential(count).Select(found => new InfluentialMeter(
            _survey.Sample.Meters[found.Meter],
            found.Expanded,
            _survey.Grid.StartOf(new(found.Slot)),
            found.Value,
            found.VarianceShare)),
    ];

    private Influence? FindDominant(BandEstimate band)
    {
        var earliest = Math.Max(band.Start, band.End - _survey.Grid.SlotsIn(TimeSpan.FromDays(1)));
        for (var slot = band.End - 1; slot >= earliest; slot--)
        {
            if (_domains[0].Level.LargestShare(slot) is { Dominates: true } found)
            {
                return found;
            }
        }

        return null;
    }

    private void PassOnRevisions()
    {
        foreach (var slot in Ledger.Revised)
        {
            Array.ForEach(_domains, domain => domain.Invalidate(slot));
        }

        Ledger.Revised.Clear();
    }
}
