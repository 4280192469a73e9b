using System.Runtime.InteropServices;
using StreamSurvey.Contracts;

namespace StreamSurvey.Estimator;

/// <summary>The effect of a pass over the feed: where its readings take the place of those that the log had.</summary>
/// <param name="Id">The pass.</param>
/// <param name="Offset">Its last record. It replaces no reading of a later one.</param>
/// <param name="Until">For each partition of the feed, the offset after the last that it read.</param>
/// <param name="Spans">It replaces the readings that start in these.</param>
/// <param name="IsCommand">Whether an operator asked for it.</param>
internal sealed record Amendment(Guid Id, SampledOffset Offset, long[] Until, TimeRange[] Spans, bool IsCommand)
{
    public bool Covers(in SampledReading sampled)
    {
        if (sampled.Origin.Partition >= Until.Length || sampled.Origin.Offset >= Until[sampled.Origin.Partition])
        {
            return false;
        }

        foreach (var span in Spans)
        {
            if (span.Contains(sampled.Reading.Start))
            {
                return true;
            }
        }

        return false;
    }
}

/// <summary>Picks out those of a record's readings that count, given the amendments in effect. One thread.</summary>
internal sealed class AmendedReadings(List<Amendment> applied)
{
    private readonly List<SampledReading> _kept = [];

    /// <summary>The result lasts until the next call.</summary>
    public ReadOnlySpan<SampledReading> Of(ReadOnlySpan<SampledReading> readings, SampledOffset offset, Rereading? pass)
    {
        var isStaged = pass is { IsStaged: true };
        return isStaged || (applied is [.., var last] && last.Offset > offset)
            ? Sift(readings, offset, isStaged ? pass : null)
            : readings;
    }

    private ReadOnlySpan<SampledReading> Sift(
        ReadOnlySpan<SampledReading> readings, SampledOffset offset, Rereading? pass)
    {
        var own = applied.Find(amendment => amendment.Id == pass?.Id);
        var later = applied.FindAll(amendment => amendment.Offset > (own?.Offset ?? offset));
        _kept.Clear();
        foreach (ref readonly var sampled in pass is null || own is not null ? readings : [])
        {
            var counts = pass?.Part != RereadPart.Repeated || own!.Covers(sampled);
            for (var index = 0; counts && index < later.Count; index++)
            {
                counts = !later[index].Covers(sampled);
            }

            if (counts)
            {
                _kept.Add(sampled);
            }
        }

        return CollectionsMarshal.AsSpan(_kept);
    }
}
