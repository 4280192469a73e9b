using StreamSurvey.Contracts;
using StreamSurvey.Estimator;

namespace StreamSurvey.BandPublisher;

/// <summary>Remembers one domain's periods of the window, so that only new and revised ones are sent.</summary>
internal sealed class PeriodRows(Survey survey)
{
    private HashSet<PeriodEstimate> _sent = [];

    /// <summary>The rows that differ from those last sent.</summary>
    public List<PeriodMessage> Changes(DomainEstimate domain, long revision)
    {
        var changed = domain.Periods.Where(period => !_sent.Contains(period)).ToList();
        _sent = changed.Count > 0 ? [.. domain.Periods] : _sent;
        return changed.ConvertAll(period => new PeriodMessage
        {
            Survey = survey.Name,
            Domain = domain.Name,
            Period = period.Name,
            Start = survey.Grid.StartOf(period.Slots.Start),
            End = survey.Grid.StartOf(period.Slots.End),
            Revision = revision,
            Complete = period.Estimated == period.Slots.End - period.Slots.Start,
            Slots = period.Estimated,
            Mean = period.Sum.Estimate,
            StandardError = period.Sum.StandardError,
            Confidence = survey.Confidence,
            Lower = period.Sum.Lower,
            Upper = period.Sum.Upper,
        });
    }
}
