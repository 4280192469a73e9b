using System.Runtime.InteropServices;
using StreamSurvey.Contracts;

namespace StreamSurvey.Estimator;

/// <summary>
/// A reading's quality and origin, packed in 12 bytes so that they compare as one number. From the most significant
/// end, the fields are: actual (1 bit), timestamp (42), partition (13) and offset (40).
/// </summary>
[StructLayout(LayoutKind.Sequential, Pack = 4)]
internal readonly record struct Provenance(ulong High, uint Low)
{
    private const ulong Actual = 1UL << 63;
    private const long TimestampMask = (1L << 42) - 1;
    private const int PartitionMask = (1 << 13) - 1;

    public bool Estimated => High < Actual;

    public Origin Origin => new(
        Timestamp: (long)(High >> 21) & TimestampMask,
        Partition: (int)(High >> 8) & PartitionMask,
        Offset: ((long)(High & 0xFF) << 32) | Low);

    public static Provenance Of(bool estimated, in Origin origin) => new(
        (estimated ? 0 : Actual)
        | ((ulong)Math.Clamp(origin.Timestamp, 0, TimestampMask) << 21)
        | ((ulong)(origin.Partition & PartitionMask) << 8)
        | (byte)(origin.Offset >> 32),
        (uint)origin.Offset);

    public bool IsAtLeast(in Provenance other) => High == other.High ? Low >= other.Low : High > other.High;

    /// <summary>Compares the records alone, and not their quality.</summary>
    public bool IsNoEarlierThan(in Provenance other) => (this with { High = High | Actual }).IsAtLeast(
        other with { High = other.High | Actual });

    /// <summary>The later of the two records, which counts as actual only if both do.</summary>
    public Provenance Join(in Provenance other)
    {
        var later = IsNoEarlierThan(other) ? this : other;
        return later with { High = (later.High & ~Actual) | (High & other.High & Actual) };
    }
}
