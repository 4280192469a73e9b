using System.Runtime.InteropServices;
using StreamSurvey.Contracts;
using StreamSurvey.Estimator;

namespace StreamSurvey.BandPublisher;

/// <summary>Remembers one domain's rows of the window, so that a row is sent only when it changes.</summary>
internal sealed class SlotRows
{
    private readonly Survey _survey;

    /// <summary>The row last sent for each place in the window's ring.</summary>
    private readonly SlotMessage?[] _sent;

    /// <summary>Earlier slots were made final by an earlier run.</summary>
    private readonly Slot _finalUntil;

    /// <summary>The last window's values, a curve for each of a row's. The mean stands in for any it lacks.</summary>
    private Curve[] _lastCurves = [];
    private Slot _lastStart;

    /// <param name="survey">The survey.</param>
    /// <param name="stored">The domain's latest rows in the topic, oldest first.</param>
    /// <param name="finalUntil">As in <see cref="PublishedState.RowsFinalUntil"/>.</param>
    public SlotRows(Survey survey, IEnumerable<SlotMessage> stored, UnixTime finalUntil)
    {
        _finalUntil = survey.Grid.SlotOf(finalUntil + survey.Grid.IntervalSeconds - 1);
        _survey = survey;
        _sent = new SlotMessage?[survey.WindowSlots];
        foreach (var row in stored.Where(row => row.IntervalSeconds == survey.Grid.IntervalSeconds))
        {
            // A crash may have come in the midst of a move's final rows, which go in time order.
            var slot = survey.Grid.SlotOf(row.Time);
            _finalUntil = row.Final ? Slot.Max(_finalUntil, slot + 1) : _finalUntil;
            ref var sent = ref Sent(slot);
            sent = sent is null || sent.Time <= row.Time ? row : sent;
        }
    }

    /// <summary>Whether the first window's rows are all sent, though the topic may have them.</summary>
    public bool RepeatsAtFirst { get; init; } = true;

    /// <summary>A slot's row with no revision. Null if it has no estimate.</summary>
    public static SlotMessage? RowOf(
        Survey survey, Slot slot, WindowEstimate estimate, DomainEstimate domain, ExpectedCurve? expected)
    {
        var band = domain.Band;
        var index = (int)(slot - band.FirstSlot);
        if (index < 0 || double.IsNaN(band.Mean[index]))
        {
            return null;
        }

        var total = band.TotalAt(index);
        return new()
        {
            Survey = survey.Name,
            Domain = domain.Name,
            Time = survey.Grid.StartOf(slot),
            Revision = 0,
            IntervalSeconds = survey.Grid.IntervalSeconds,
            Wave = estimate.WaveAt(slot).Number,
            Mean = band.Mean[index],
            StandardError = band.StandardError[index],
            ResponseRate = domain.ResponseRate[index],
            Confidence = survey.Confidence,
            Lower = band.PointwiseLower[index],
            Upper = band.PointwiseUpper[index],
            PopulationSize = (long)Math.Round(total.Meters),
            Mw = total.Estimate / survey.Grid.KwhPerMegawatt,
            LowerMw = total.Lower / survey.Grid.KwhPerMegawatt,
            UpperMw = total.Upper / survey.Grid.KwhPerMegawatt,
            Expected = expected?.At(index),
            RobustMean = band.RobustMean?[index] is { } robust && double.IsFinite(robust) ? robust : null,
        };
    }

    /// <summary>
    /// The rows that differ from those last sent, or at first all. A slot that has lost its estimate is retracted.
    /// </summary>
    /// <param name="estimate">The window.</param>
    /// <param name="domain">The domain's part of it.</param>
    /// <param name="lostUntil">
    /// Earlier slots may only have lost their readings from the log, so their rows stand.
    /// </param>
    /// <param name="revision">For each row.</param>
    public List<SlotMessage> Changes(WindowEstimate estimate, DomainEstimate domain, Slot lostUntil, long revision)
    {
        var band = domain.Band;
        var expected = ExpectedCurve.Of(_survey, domain);
        Curve[] curves =
        [
            new(band.Mean), new(band.StandardError), new(domain.ResponseRate), new(band.PointwiseLower),
            new(band.PointwiseUpper), new(band.RobustMean ?? band.Mean), expected?.ToCurve() ?? new(band.Mean),
            .. band.TotalBounds is { } bounds ? [new(bounds.Lower), new(bounds.Upper)] : Array.Empty<Curve>(),
        ];
        var changes = new List<SlotMessage>();
        var repeats = RepeatsAtFirst && _lastCurves.Length == 0;
        var unchanged = new SlotRange(band.FirstSlot, band.FirstSlot + Unchanged(band.FirstSlot, curves));
        for (var slot = estimate.End - _sent.Length; slot < estimate.End; slot++)
        {
            if (unchanged.Contains(slot))
            {
                slot = unchanged.End - 1;
            }
            else if (RowOf(slot, estimate, domain, expected, lostUntil) is { } row
                && (row != Sent(slot) || (repeats && !row.Retracted)))
            {
                changes.Add(Sent(slot) = row with { Revision = revision });
            }
        }

        _lastStart = band.FirstSlot;
        _lastCurves = curves;
        return changes;
    }

    /// <summary>
    /// The last row of a slot that is leaving the window. Null if it never had one, or has had its last.
    /// </summary>
    public SlotMessage? Finalise(
        Slot slot, WindowEstimate estimate, DomainEstimate domain, Slot lostUntil, long revision) =>
        RowOf(slot, estimate, domain, ExpectedCurve.Of(_survey, domain), lostUntil) is { } row
            ? Sent(slot) = row with { Revision = revision, Final = true }
            : null;

    /// <summary>The row that an open slot should have, in the revision of the last one that was sent.</summary>
    private SlotMessage? RowOf(
        Slot slot, WindowEstimate estimate, DomainEstimate domain, ExpectedCurve? expected, Slot lostUntil)
    {
        var time = _survey.Grid.StartOf(slot);
        var sent = Sent(slot)?.Time == time ? Sent(slot) : null;
        if (slot < _finalUntil || sent is { Final: true })
        {
            return null;
        }

        if (RowOf(_survey, slot, estimate, domain, expected) is not { } row)
        {
            return sent is null || slot < lostUntil ? sent : sent with { Retracted = true };
        }

        return sent is null ? row : row with { Revision = sent.Revision };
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
