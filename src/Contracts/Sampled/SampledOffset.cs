namespace StreamSurvey.Contracts;

/// <summary>
/// A position in a partition of <c>sampled</c>. It has a type of its own, so that it cannot be taken for a slot, a time
/// or an offset of the feed.
/// </summary>
internal readonly record struct SampledOffset(long Value) : IComparable<SampledOffset>
{
    /// <summary>After every record. As the first offset that something needs, it says that none is needed.</summary>
    public static SampledOffset MaxValue => new(long.MaxValue);

    public SampledOffset Next => new(Value + 1);

    public SampledOffset Previous => new(Value - 1);

    public static bool operator <(SampledOffset left, SampledOffset right) => left.Value < right.Value;

    public static bool operator >(SampledOffset left, SampledOffset right) => left.Value > right.Value;

    public static bool operator <=(SampledOffset left, SampledOffset right) => left.Value <= right.Value;

    public static bool operator >=(SampledOffset left, SampledOffset right) => left.Value >= right.Value;

    public static SampledOffset Min(SampledOffset left, SampledOffset right) => left < right ? left : right;

    public static SampledOffset Max(SampledOffset left, SampledOffset right) => left > right ? left : right;

    public int CompareTo(SampledOffset other) => Value.CompareTo(other.Value);
}
