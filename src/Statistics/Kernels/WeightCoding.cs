using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace StreamSurvey.Statistics;

/// <summary>How a line of <see cref="ReplicateKernel.TileWidth"/> weights is stored.</summary>
internal interface IWeightCoding
{
    /// <summary>True for <see cref="PackedCounts"/>, and false for <see cref="SignedBytes"/>.</summary>
    static abstract bool IsPacked { get; }

    static abstract int LineBytes { get; }
}

/// <summary>A signed byte for each replicate, in order.</summary>
internal readonly struct SignedBytes : IWeightCoding
{
    public static bool IsPacked => false;

    public static int LineBytes => ReplicateKernel.TileWidth;
}

/// <summary>
/// Counts from 0 to 8 in four bits each. A line is 16 words of 32 bits, and replicate b is field b / 16 of word b % 16.
/// </summary>
/// <remarks>
/// A field is masked but never shifted, so it reads as its count times a power of two. Such a factor changes no
/// rounding, and is taken off the finished sum. The highest field holds the word's sign, so it stores minus its count.
/// </remarks>
internal readonly struct PackedCounts : IWeightCoding
{
    public const int Words = 16;
    public const int Fields = 8;
    public const int FieldBits = 4;

    public static bool IsPacked => true;

    public static int LineBytes => Words * sizeof(int);

    /// <summary>For each field, its bits.</summary>
    private static ReadOnlySpan<uint> Masks => [0xF, 0xF0, 0xF00, 0xF000, 0xF_0000, 0xF0_0000, 0xF00_0000, 0xF000_0000];

    /// <summary>For each field, what turns its masked word into its count.</summary>
    private static ReadOnlySpan<float> Scales =>
    [
        1, 1f / (1 << 4), 1f / (1 << 8), 1f / (1 << 12),
        1f / (1 << 16), 1f / (1 << 20), 1f / (1 << 24), -1f / (1 << 28),
    ];

    /// <summary>The bits of a replicate's field, as a float's.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float MaskOf(int replicate) => MemoryMarshal.Cast<uint, float>(Masks)[FieldOf(replicate)];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float ScaleOf(int replicate) => Scales[FieldOf(replicate)];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int FieldOf(int replicate) => (int)((uint)replicate / Words) & (Fields - 1);
}
