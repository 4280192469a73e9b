using System.Runtime.InteropServices;
using StreamSurvey.Contracts;

namespace StreamSurvey.Estimator;

/// <summary>
/// Notes when each of a wave's members last had a reading, to tell the field team which have gone silent, and which
/// are set aside.
/// </summary>
internal sealed class PanelWatch(WaveTerm term, WaveMembers members, SlotGrid grid)
{
    private static readonly Slot Never = new(-1);

    private readonly Slot[] _lastSeen = [.. Enumerable.Repeat(Never, members.Count)];

    /// <summary>The earliest of the wave's own slots that the window has reached.</summary>
    private Slot _watchedFrom = Slot.MaxValue;

    /// <summary>Takes a slot as the window reaches it.</summary>
    public void Note(SlotColumn column)
    {
        if (term.InForce.Contains(column.Slot) && column.Reported > 0)
        {
            _watchedFrom = Slot.Min(_watchedFrom, column.Slot);
        }

        var values = column.Values;
        var lastSeen = MemoryMarshal.Cast<Slot, long>(_lastSeen.AsSpan());
        var slot = column.Slot.Number;
        for (var member = 0; member < values.Length; member++)
        {
            if (!double.IsNaN(values[member]) && lastSeen[member] < slot)
            {
                lastSeen[member] = slot;
            }
        }
    }

    /// <summary>Takes a reading of a slot that the window has reached.</summary>
    public void Note(int member, Slot slot) => _lastSeen[member] = Slot.Max(_lastSeen[member], slot);

    /// <summary>A member's last slot with a reading, among those that the window has reached, or −1.</summary>
    public Slot LastSeen(int member) => _lastSeen[member];

    /// <summary>Where a member's silence is first known: after its last reading, or where the watch began.</summary>
    public Slot SilentFrom(int member, Slot newest) =>
        _lastSeen[member] == Never ? Slot.Min(_watchedFrom, newest) : _lastSeen[member] + 1;

    public PanelHealth HealthAt(Slot end, Judge judge)
    {
        var newest = end - 1;
        var watchedFrom = Slot.Min(_watchedFrom, end);
        var silentBefore = end - grid.SlotsIn(TimeSpan.FromDays(PanelHealth.SilentDays));
        var probabilities = term.Wave.Sample.Probabilities;
        var silent = new List<SilentMeter>();
        var setAside = new List<SetAsideMeter>();
        var weight = 0.0;
        for (var member = 0; member < _lastSeen.Length; member++)
        {
            weight += 1 / probabilities[member];
            var last = _lastSeen[member];
            if (last < silentBefore && watchedFrom <= silentBefore && members.IsExpected(member, newest))
            {
                var id = members.IdAt(member, grid.TimeOf(newest));
                silent.Add(new(id, last == Never ? null : grid.StartOf(last), 1 / probabilities[member]));
            }
            else if (judge.VerdictsAt(last) is { FeedFault: ReadingFault.None } verdicts
                && verdicts.FaultOf(member) is { IsOfMeter: true } fault)
            {
                var id = members.IdAt(member, grid.TimeOf(last));
                setAside.Add(new(id, grid.StartOf(last), 1 / probabilities[member], fault.Finding));
            }
        }

        var start = term.Number == 1 ? watchedFrom : term.InForce.Start;
        return new()
        {
            Wave = term.Number,
            AgeDays = (grid.StartOf(end) - grid.StartOf(start)).TotalDays,
            SampleSize = members.Count,
            Closed = members.Closures.Values.Count(from => from < end),
            Withdrawn = members.Withdrawals.Values.Count(from => from < end),
            Silent = [.. silent.OrderByDescending(meter => meter.Weight)],
            SetAside = [.. setAside.OrderByDescending(meter => meter.Weight)],
            SilentWeightShare = silent.Sum(meter => meter.Weight) / weight,
        };
    }
}
