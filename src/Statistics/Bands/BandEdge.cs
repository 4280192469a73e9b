using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace StreamSurvey.Statistics;

/// <summary>One side of the band: what each slot gives to it, and the edge that follows.</summary>
internal sealed class BandEdge(EstimatorOptions options, Cutoffs cutoffs, BandSide side, int spareSlots)
{
    private readonly WindowMaximum _maximum = new(options, cutoffs, side);
    private readonly Column<double> _pointwise = new(options.WindowSlots);
    private readonly Column<double> _guards = new(options.WindowSlots);

    /// <summary>Where each slot's edge is measured from: its mean, or that less its load at stake.</summary>
    private readonly Column<double> _origins = new(options.WindowSlots);

    /// <summary>Each slot's own cut-off over its guard, or 0 if it has no variance.</summary>
    private readonly Column<double> _guardedCutoffs = new(options.WindowSlots);

    private readonly SharedCurve _pointwiseEdge = new(spareSlots);
    private readonly SharedCurve _edge = new(spareSlots);

    /// <summary>The cut-off behind the last edge.</summary>
    private double _critical;

    private double Sign => side == BandSide.Lower ? -1 : 1;

    /// <summary>Takes a slot that has changed, once it has its tails.</summary>
    public void Take(SlotState slot, double error)
    {
        bool varies = error > 0;
        double guard = cutoffs.Guard(slot, side);
        double origin = Cutoffs.Origin(slot.Fit.Mean, slot.Fit.AtStake, side);
        _origins.Set(slot.Position, origin);
        _pointwise.Set(slot.Position, varies ? origin + (Sign * cutoffs.Pointwise(slot, side) * error) : origin);
        _guards.Set(slot.Position, guard);
        _guardedCutoffs.Set(slot.Position, varies ? cutoffs.TailOf(slot, side).Cutoff / guard : 0);
    }

    /// <summary>The cut-off for all slots at once. It is at least the normal one, and each slot's own.</summary>
    public double Critical(ReadOnlySpan<SlotState> window, WindowChange change) =>
        _maximum.Cutoff(window, change, Math.Max(cutoffs.Normal, Vectors.Largest(_guardedCutoffs.Of(window))));

    public IReadOnlyList<double> Pointwise(ReadOnlySpan<SlotState> window, WindowChange change) =>
        _pointwiseEdge.Follow(_pointwise.Of(window), change.End, change.From);

    /// <summary>The band's edge, which is never within the pointwise one, and the highest point of that edge.</summary>
    public (IReadOnlyList<double> Edge, double Highest) Simultaneous(
        ReadOnlySpan<SlotState> window, WindowChange change, Column<double> errors, double cutoff)
    {
        // The cut-off is one of the replicates' values, and in about half of the steps it stays the same one.
        long changedFrom = cutoff == _critical ? change.From : long.MinValue;
        var room = _edge.MoveTo(change.End - window.Length, change.End, changedFrom);
        _critical = cutoff;
        var slots = window[^room.Length..];
        Write(room, slots, errors.Of(slots));
        return (_edge.ToList(), Vectors.Largest(_edge.Values));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Write(Span<double> edge, ReadOnlySpan<SlotState> slots, ReadOnlySpan<double> errors)
    {
        var origins = _origins.Of(slots);
        var pointwise = _pointwise.Of(slots);
        var guards = _guards.Of(slots);
        double reach = Sign * _critical;
        int t = 0;
        for (; t <= edge.Length - 4; t += 4)
        {
            var origin = Vector256.Create(origins[t..]);
            var error = Vector256.Create(errors[t..]);
            var own = Vector256.Create(pointwise[t..]);
            var joint = origin + (reach * Vector256.Create(guards[t..]) * error);
            var outer = side == BandSide.Lower ? Vector256.Min(own, joint) : Vector256.Max(own, joint);
            Vector256.ConditionalSelect(Vector256.GreaterThan(error, default), outer, origin).CopyTo(edge[t..]);
        }

        for (; t < edge.Length; t++)
        {
            double joint = origins[t] + (reach * guards[t] * errors[t]);
            double outer = side == BandSide.Lower ? Math.Min(pointwise[t], joint) : Math.Max(pointwise[t], joint);
            edge[t] = errors[t] > 0 ? outer : origins[t];
        }
    }
}
