using StreamSurvey.Contracts;
using StreamSurvey.Estimator;

namespace StreamSurvey.BandPublisher;

/// <summary>Remembers one domain's rows of the window, so that only new and revised ones are sent.</summary>
internal sealed class SlotRows(Survey survey)
{
    /// <summary>The row last sent for each place in the window's ring.</summary>
    private readonly Row?[] _sent = new Row?[survey.WindowSlots];

    /// <summary>The rows that differ from those last sent. A slot with no estimate has no row.</summary>
    public IEnumerable<SlotMessage> Changes(WindowEstimate estimate, DomainEstimate domain, long revision)
    {
        var band = domain.Band;
        var expected = ExpectedCurve.Of(survey, domain);
        for (var index = 0; index < band.Mean.Count; index++)
        {
            var row = new Row(
                band.FirstSlot + index,
                band.Mean[index],
                band.StandardError[index],
                domain.ResponseRate[index],
                band.PointwiseLower[index],
                band.PointwiseUpper[index],
                expected?.At(index),
                band.RobustMean?[index] is { } robust && double.IsFinite(robust) ? robust : null);
            var place = row.Slot.Number % _sent.Length;
            if (!double.IsNaN(row.Mean) && _sent[place] != row)
            {
                _sent[place] = row;
                yield return MessageOf(row, domain.Name, estimate.WaveAt(row.Slot).Number, revision);
            }
        }
    }

    private SlotMessage MessageOf(Row row, string domain, int wave, long revision) => new()
    {
        Survey = survey.Name,
        Domain = domain,
        Time = survey.Grid.StartOf(row.Slot),
        Revision = revision,
        IntervalSeconds = survey.Grid.IntervalSeconds,
        Wave = wave,
        Mean = row.Mean,
        StandardError = row.StandardError,
        ResponseRate = row.ResponseRate,
        Confidence = survey.Confidence,
        Lower = row.Lower,
        Upper = row.Upper,
        Expected = row.Expected,
        RobustMean = row.RobustMean,
    };

    private readonly record struct Row(
        Slot Slot,
        double Mean,
        double StandardError,
        double ResponseRate,
        double Lower,
        double Upper,
        double? Expected,
        double? RobustMean);
}
