using System.Runtime.InteropServices;
using StreamSurvey.Contracts;

namespace StreamSurvey.Estimator;

/// <summary>
/// Which of two readings for one meter and time stands: the higher revision, then actual over estimated, then the later record
/// (by timestamp, partition and offset). The order is total, so the order of arrival cannot matter.
/// </summary>
internal readonly record struct Rank(double Revision, Standing Standing)
{
    public static Rank Of(in SampledReading sampled) =>
        new(sampled.Reading.Revision, Standing.Of(sampled.Reading.Estimated, sampled.Origin));

    /// <summary>An equal rank is the same record, where the later element stands.</summary>
    public bool Reaches(in Rank other) => Revision == other.Revision ? Standing.Reaches(other.Standing) : Revision > other.Revision;

    /// <summary>The rank of a sum: the highest revision and the latest record of its parts, and estimated if either is.</summary>
    public Rank Join(in Rank other) => new(Math.Max(Revision, other.Revision), Standing.Join(other.Standing));
}

/// <summary>Quality and origin in 12 bytes, most significant first: actual (1 bit), timestamp (42), partition (13), offset (40).</summary>
[StructLayout(LayoutKind.Sequential, Pack = 4)]
internal readonly record struct Standing(ulong High, uint Low)
{
    private const ulong Actual = 1UL << 63;
    private const long TimestampMask = (1L << 42) - 1;
    private const int PartitionMask = (1 << 13) - 1;

    public bool Estimated => High < Actual;

    public Origin Origin => new((long)(High >> 21) & TimestampMask, (int)(High >> 8) & PartitionMask, ((long)(High & 0xFF) << 32) | Low);

    public static Standing Of(bool estimated, in Origin origin) => new(
        (estimated ? 0 : Actual)
        | ((ulong)Math.Clamp(origin.Timestamp, 0, TimestampMask) << 21)
        | ((ulong)(origin.Partition & PartitionMask) << 8)
        | (byte)(origin.Offset >> 32),
        (uint)origin.Offset);

    public bool Reaches(in Standing other) => High == other.High ? Low >= other.Low : High > other.High;

    public Standing Join(in Standing other)
    {
        var (mine, theirs) = (this with { High = High & ~Actual }, other with { High = other.High & ~Actual });
        var later = mine.Reaches(theirs) ? mine : theirs;
        return later with { High = later.High | (High & other.High & Actual) };
    }
}
