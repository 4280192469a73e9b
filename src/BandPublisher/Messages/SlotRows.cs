using System.Runtime.InteropServices;
using StreamSurvey.Contracts;
using StreamSurvey.Estimator;

namespace StreamSurvey.BandPublisher;

/// <summary>Remembers one domain's rows of the window, so that only new, revised and retracted ones are sent.</summary>
internal sealed class SlotRows
{
    private readonly Survey _survey;

    /// <summary>The row last sent for each place in the window's ring.</summary>
    private readonly SlotMessage?[] _sent;

    /// <summary>The last window's values, a curve for each of a row's. The mean stands in for any it lacks.</summary>
    private Curve[] _lastCurves = [];
    private Slot _lastStart;

    /// <param name="survey">The survey.</param>
    /// <param name="stored">The domain's latest rows in the topic, oldest first.</param>
    public SlotRows(Survey survey, IEnumerable<SlotMessage> stored)
    {
        _survey = survey;
        _sent = new SlotMessage?[survey.WindowSlots];
        foreach (var row in stored.Where(row => row.IntervalSeconds == survey.Grid.IntervalSeconds))
        {
            ref var sent = ref Sent(survey.Grid.SlotOf(row.Time));
            sent = sent is null || sent.Time <= row.Time ? row : sent;
        }
    }

    /// <summary>
    /// The rows that differ from those last sent, or at first all. A slot that has lost its estimate is retracted.
    /// </summary>
    /// <param name="estimate">The window.</param>
    /// <param name="domain">The domain's part of it.</param>
    /// <param name="lostUntil">Earlier slots may only have lost their readings from the log, so their rows stand.</param>
    /// <param name="revision">For each row.</param>
    public List<SlotMessage> Changes(WindowEstimate estimate, DomainEstimate domain, Slot lostUntil, long revision)
    {
        var band = domain.Band;
        var expected = ExpectedCurve.Of(_survey, domain)?.ToCurve();
        Curve[] curves =
        [
            new(band.Mean), new(band.StandardError), new(domain.ResponseRate), new(band.PointwiseLower),
            new(band.PointwiseUpper), new(band.RobustMean ?? band.Mean), expected ?? new(band.Mean),
        ];
        var changes = new List<SlotMessage>();
        var isFirst = _lastCurves.Length == 0;
        for (var slot = estimate.End - _sent.Length; slot < band.FirstSlot; slot++)
        {
            Retract(slot);
        }

        for (var index = Unchanged(band.FirstSlot, curves); index < band.Mean.Count; index++)
        {
            var slot = band.FirstSlot + index;
            if (double.IsNaN(band.Mean[index]))
            {
                Retract(slot);
            }
            else if (RowAt(index, Sent(slot)?.Revision ?? revision) is var row && (isFirst || row != Sent(slot)))
            {
                changes.Add(Sent(slot) = row with { Revision = revision });
            }
        }

        _lastStart = band.FirstSlot;
        _lastCurves = curves;
        return changes;

        void Retract(Slot slot)
        {
            if (slot >= lostUntil && Sent(slot) is { Retracted: false } sent && sent.Time == _survey.Grid.StartOf(slot))
            {
                changes.Add(Sent(slot) = sent with { Revision = revision, Retracted = true });
            }
        }

        SlotMessage RowAt(int index, long ofRevision) => new()
        {
            Survey = _survey.Name,
            Domain = domain.Name,
            Time = _survey.Grid.StartOf(band.FirstSlot + index),
            Revision = ofRevision,
            IntervalSeconds = _survey.Grid.IntervalSeconds,
            Wave = estimate.WaveAt(band.FirstSlot + index).Number,
            Mean = band.Mean[index],
            StandardError = band.StandardError[index],
            ResponseRate = domain.ResponseRate[index],
            Confidence = _survey.Confidence,
            Lower = band.PointwiseLower[index],
            Upper = band.PointwiseUpper[index],
            Expected = expected?[index],
            RobustMean = band.RobustMean?[index] is { } robust && double.IsFinite(robust) ? robust : null,
        };
    }

    private ref SlotMessage? Sent(Slot slot) => ref _sent[slot.Number % _sent.Length];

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
}
