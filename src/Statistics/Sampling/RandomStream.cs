using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace StreamSurvey.Statistics;

/// <summary>
/// SplitMix64 (Steele, Lea and Flood, 2014). Its output must never change: a seed names the same sample in every
/// release.
/// </summary>
internal sealed class RandomStream(long seed)
{
    public const ulong Increment = 0x9E3779B97F4A7C15;

    private const ulong FirstMultiplier = 0xBF58476D1CE4E5B9;
    private const ulong SecondMultiplier = 0x94D049BB133111EB;

    private ulong _state = Mix((ulong)seed);

    /// <summary>The seed of a numbered stream that is independent of its parent and its siblings.</summary>
    public static long Branch(long seed, long number) =>
        (long)Mix(Mix((ulong)seed + Increment) + ((ulong)number * Increment));

    /// <summary>Uniform on [0, 1).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double NextDouble() => (long)(Mix(_state += Increment) >> 11) * (1.0 / (1L << 53));

    /// <summary>Uniform on 0 to <paramref name="count"/> − 1, to within 2⁻⁶⁴.</summary>
    public int Next(int count) => (int)Math.BigMul(Mix(_state += Increment), (ulong)count, out _);

    /// <summary>The output function, which the replicates' weights use too.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Mix(ulong bits)
    {
        bits = (bits ^ (bits >> 30)) * FirstMultiplier;
        bits = (bits ^ (bits >> 27)) * SecondMultiplier;
        return bits ^ (bits >> 31);
    }

    /// <summary>The output function of each lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<ulong> Mix(Vector512<ulong> bits)
    {
        bits = (bits ^ (bits >>> 30)) * Vector512.Create(FirstMultiplier);
        bits = (bits ^ (bits >>> 27)) * Vector512.Create(SecondMultiplier);
        return bits ^ (bits >>> 31);
    }
}
