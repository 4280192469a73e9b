using System.Runtime.CompilerServices;
using MathNet.Numerics.Distributions;

namespace StreamSurvey.Statistics.Tests;

public class WeightTilesTests
{
    private static readonly EstimatorOptions Options = new() { Replicates = 200, Seed = 77 };

    [Fact]
    public void Counts_AreThoseOfAPlainDraw_UpToTheLargest()
    {
        const int Units = 400, Replicates = 5000;
        var weights = new ReplicateWeights(Units, null, Options with { Replicates = Replicates });
        ulong seed = RandomStream.Mix(77 + RandomStream.Increment);
        double[] steps = [.. Enumerable.Range(0, 9).Select(count => Math.Round(Poisson.CDF(1, count) * 65536))];
        var eights = new List<(int Unit, int Replicate)>();

        for (int unit = 0; unit < Units; unit++)
        {
            ulong stream = RandomStream.Mix(seed + (ulong)unit);
            for (int b = 0; b < Replicates; b++)
            {
                ulong bits = RandomStream.Mix(stream + ((ulong)((b / 4) + 1) * RandomStream.Increment));
                int level = (ushort)(bits >> (16 * (b % 4)));
                int count = Array.FindIndex(steps, step => level < step);
                Assert.True(count == weights.At(unit, b));
                if (count == 8)
                {
                    eights.Add((unit, b));
                }
            }
        }

        // An 8 in a word's highest field is the one count that touches its sign.
        var (withEight, replicate) = eights.First(eight => eight.Replicate % ReplicateKernel.TileWidth >= 112);
        var sums = new float[2 * weights.Tiles.Width];
        ReplicateKernel.Multiply(weights.Tiles, [withEight], [0.5f, 0], sums);
        Assert.Equal(4, sums[replicate]);
        Assert.DoesNotContain(sums, float.IsNegative);
    }

    [Fact]
    public void Samples_ShareWeights_OnlyIfTheyWouldDrawTheSame()
    {
        var tiles = TilesOf(["a", "b", "c"], Options);

        Assert.Same(tiles, TilesOf(["a", "b", "c"], Options with { Confidence = 0.9, WindowSlots = 3 }));
        Assert.NotSame(tiles, TilesOf(["a", "c", "b"], Options));
        Assert.NotSame(tiles, TilesOf(["a", "b"], Options));
        Assert.NotSame(tiles, TilesOf(["a", "b", "c"], Options with { Seed = 78 }));
        Assert.NotSame(tiles, TilesOf(["a", "b", "c"], Options with { Replicates = 300 }));
        Assert.NotSame(tiles, TilesOf(["a", "b", "c"], Options with { Band = BandKind.Gaussian }));
    }

    [Fact]
    public void GroupedSamples_ShareWeights_WhateverTheirMeters()
    {
        var designs = new[] { Toy.Mixed(4097, seed: 1).Design, Toy.Equal(6000, 0.1) };

        var tiles = designs.AsParallel().Select(design => design.WeightsFor(Options).Tiles).ToList();

        Assert.Same(tiles[0], tiles[1]);
    }

    [Fact]
    public void Weights_AreReleased_WithTheirLastSample()
    {
        var reference = Abandon();

        GC.Collect();

        Assert.False(reference.IsAlive);

        [MethodImpl(MethodImplOptions.NoInlining)]
        static WeakReference Abandon() => new(TilesOf(["used", "once"], Options));
    }

    private static WeightTiles TilesOf(string[] meters, EstimatorOptions options) =>
        new ReplicateWeights(meters.Length, meters, options).Tiles;
}
