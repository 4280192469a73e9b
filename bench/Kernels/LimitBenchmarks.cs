using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using BenchmarkDotNet.Attributes;
using StreamSurvey.Statistics;

namespace StreamSurvey.Bench;

/// <summary>What one core needs for a kernel's arithmetic alone, or for its reads alone.</summary>
public class LimitBenchmarks
{
    private const int Cells = KernelBenchmarks.Meters * KernelBenchmarks.Replicates;

    // Written to, so that their pages are real and not one shared page of zeros.
    private readonly byte[] _weights = [.. Enumerable.Repeat((byte)1, Cells / 2)];
    private readonly byte[] _residuals =
        [.. Enumerable.Repeat((byte)1, KernelBenchmarks.Meters * KernelBenchmarks.Slots * sizeof(double))];
    private readonly float[] _sink = new float[16];

    [Benchmark]
    public void MultiplyAddsOfOneSlot()
    {
        if (Avx512F.IsSupported)
        {
            MultiplyAdd<Lanes512, Vector512<float>>();
        }
        else if (Vector256.IsHardwareAccelerated)
        {
            MultiplyAdd<Lanes256, Vector256<float>>();
        }
        else
        {
            MultiplyAdd<Lanes128, Vector128<float>>();
        }
    }

    [Benchmark]
    public bool ReadTheWeights() => _weights.AsSpan().Contains((byte)0);

    [Benchmark]
    public bool ReadTheResiduals() => _residuals.AsSpan().Contains((byte)0);

    /// <summary>Twelve independent chains, in registers, which keep the multipliers full.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private unsafe void MultiplyAdd<TLanes, TVector>()
        where TLanes : ILanes<TVector>
        where TVector : struct
    {
        TVector x = TLanes.Broadcast(_sink[0]);
        TVector a = x, b = x, c = x, d = x, e = x, f = x, g = x, h = x, i = x, j = x, k = x, l = x;
        for (int left = 2 * Cells / (12 * TLanes.Count); left > 0; left--)
        {
            a = TLanes.MultiplyAdd(x, x, a);
            b = TLanes.MultiplyAdd(x, x, b);
            c = TLanes.MultiplyAdd(x, x, c);
            d = TLanes.MultiplyAdd(x, x, d);
            e = TLanes.MultiplyAdd(x, x, e);
            f = TLanes.MultiplyAdd(x, x, f);
            g = TLanes.MultiplyAdd(x, x, g);
            h = TLanes.MultiplyAdd(x, x, h);
            i = TLanes.MultiplyAdd(x, x, i);
            j = TLanes.MultiplyAdd(x, x, j);
            k = TLanes.MultiplyAdd(x, x, k);
            l = TLanes.MultiplyAdd(x, x, l);
        }

        x = TLanes.MultiplyAdd(TLanes.MultiplyAdd(a, b, c), TLanes.MultiplyAdd(d, e, f), TLanes.MultiplyAdd(g, h, i));
        fixed (float* target = _sink)
        {
            TLanes.Store(TLanes.MultiplyAdd(x, TLanes.MultiplyAdd(j, k, l), x), target);
        }
    }
}
