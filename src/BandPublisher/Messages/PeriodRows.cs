using StreamSurvey.Contracts;
using StreamSurvey.Estimator;

namespace StreamSurvey.BandPublisher;

/// <summary>Remembers one domain's periods of the window, so that only new, revised and retracted ones are sent.</summary>
internal sealed class PeriodRows
{
    private readonly Survey _survey;
    private readonly Dictionary<(string Period, DateTime Start), PeriodMessage> _sent = [];

    /// <summary>The last window's periods. Those that are the same again need no row made.</summary>
    private HashSet<PeriodEstimate> _last = [];

    /// <param name="survey">The survey.</param>
    /// <param name="stored">The domain's latest rows in the topic, oldest first.</param>
    public PeriodRows(Survey survey, IEnumerable<PeriodMessage> stored)
    {
        _survey = survey;
        foreach (var row in stored.Where(row => survey.Periods.Any(period => period.Name == row.Period)))
        {
            _sent[(row.Period, row.Start)] = row;
        }
    }

    /// <inheritdoc cref="SlotRows.Changes"/>
    public List<PeriodMessage> Changes(WindowEstimate estimate, DomainEstimate domain, Slot lostUntil, long revision)
    {
        var changes = new List<PeriodMessage>();
        foreach (var row in domain.Periods.Where(period => !_last.Contains(period)).Select(RowOf))
        {
            changes.Add(_sent[(row.Period, row.Start)] = row);
        }

        _last = _last.SetEquals(domain.Periods) ? _last : [.. domain.Periods];
        if (_sent.Count == _last.Count)
        {
            return changes;
        }

        var grid = _survey.Grid;
        foreach (var key in _sent.Keys.Except(_last.Select(each => (each.Name, grid.StartOf(each.Slots.Start)))).ToList())
        {
            var sent = _sent[key];
            if (sent.End <= grid.StartOf(estimate.End - _survey.WindowSlots))
            {
                _sent.Remove(key);
            }
            else if (!sent.Retracted && sent.Start < grid.StartOf(estimate.End) && sent.Start >= grid.StartOf(lostUntil))
            {
                changes.Add(_sent[key] = sent with { Revision = revision, Retracted = true });
            }
        }

        return changes;

        PeriodMessage RowOf(PeriodEstimate period) => new()
        {
            Survey = _survey.Name,
            Domain = domain.Name,
            Period = period.Name,
            Start = _survey.Grid.StartOf(period.Slots.Start),
            End = _survey.Grid.StartOf(period.Slots.End),
            Revision = revision,
            Complete = period.Estimated == period.Slots.End - period.Slots.Start,
            Slots = period.Estimated,
            Mean = period.Sum.Estimate,
            StandardError = period.Sum.StandardError,
            Confidence = _survey.Confidence,
            Lower = period.Sum.Lower,
            Upper = period.Sum.Upper,
        };
    }
}
