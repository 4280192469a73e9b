using System.Runtime.InteropServices;
using StreamSurvey.Contracts;
using StreamSurvey.Estimator;

namespace StreamSurvey.BandPublisher;

/// <summary>Remembers one domain's rows of the window, so that only new and revised ones are sent.</summary>
internal sealed class SlotRows(Survey survey)
{
    /// <summary>The row last sent for each place in the window's ring.</summary>
    private readonly Row?[] _sent = new Row?[survey.WindowSlots];

    /// <summary>The last window's values, a curve for each of a row's. The mean stands in for any it lacks.</summary>
    private Curve[] _lastCurves = [];
    private Slot _lastStart;

    /// <summary>The rows that differ from those last sent. A slot with no estimate has no row.</summary>
    public List<SlotMessage> Changes(WindowEstimate estimate, DomainEstimate domain, long revision)
    {
        var band = domain.Band;
        var expected = ExpectedCurve.Of(survey, domain);
        Curve[] curves =
        [
            new(band.Mean), new(band.StandardError), new(domain.ResponseRate), new(band.PointwiseLower),
            new(band.PointwiseUpper), new(band.RobustMean ?? band.Mean), expected?.ToCurve() ?? new(band.Mean),
        ];
        var changes = new List<SlotMessage>();
        for (var index = Unchanged(band.FirstSlot, curves); index < band.Mean.Count; index++)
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
                changes.Add(MessageOf(row, domain.Name, estimate.WaveAt(row.Slot).Number, revision));
            }
        }

        _lastStart = band.FirstSlot;
        _lastCurves = curves;
        return changes;
    }

    /// <summary>How many of a window's first slots have all the values that they had in the last one.</summary>
    private int Unchanged(Slot start, Curve[] curves)
    {
        var moved = start - _lastStart;
        if (_lastCurves.Length == 0 || moved < 0 || moved > _lastCurves[0].Length)
        {
            return 0;
        }

        var count = int.MaxValue;
        for (var index = 0; index < curves.Length; index++)
        {
            var before = MemoryMarshal.Cast<double, long>(_lastCurves[index].Values[(int)moved..]);
            count = Math.Min(count, before.CommonPrefixLength(MemoryMarshal.Cast<double, long>(curves[index].Values)));
        }

        return count;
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
