using StreamSurvey.Contracts;
using StreamSurvey.Estimator;

namespace StreamSurvey.BandPublisher;

/// <summary>Remembers one domain's rows of the window, so that only new and revised ones are sent.</summary>
internal sealed class SlotRows(Survey survey)
{
    private readonly (long Slot, double Mean, double Error, double Response, double Lower, double Upper)?[] _sent =
        new (long, double, double, double, double, double)?[survey.WindowSlots];

    /// <summary>A slot with no estimate has no row.</summary>
    public IEnumerable<SlotMessage> Changes(DomainEstimate domain, long revision)
    {
        var band = domain.Band;
        for (var index = 0; index < band.Mean.Count; index++)
        {
            var slot = band.Start + index;
            var row = (slot, band.Mean[index], band.StandardError[index], band.ResponseRate[index],
                band.PointwiseLower[index], band.PointwiseUpper[index]);
            if (!double.IsNaN(band.Mean[index]) && _sent[slot % _sent.Length] != row)
            {
                _sent[slot % _sent.Length] = row;
                yield return new()
                {
                    Survey = survey.Name,
                    Domain = domain.Name,
                    Time = survey.Grid.StartOf(slot),
                    Revision = revision,
                    IntervalSeconds = survey.Grid.IntervalSeconds,
                    Mean = band.Mean[index],
                    StandardError = band.StandardError[index],
                    ResponseRate = band.ResponseRate[index],
                    Confidence = survey.Confidence,
                    Lower = band.PointwiseLower[index],
                    Upper = band.PointwiseUpper[index],
                };
            }
        }
    }
}
