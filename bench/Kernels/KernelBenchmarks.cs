using BenchmarkDotNet.Attributes;
using StreamSurvey.Statistics;

namespace StreamSurvey.Bench;

/// <summary>The kernels of one step, on one core, beside the limits in <see cref="LimitBenchmarks"/>.</summary>
public class KernelBenchmarks
{
    public const int Meters = 1500;
    public const int Slots = 336;
    public const int Replicates = 5120;

    private readonly WeightTiles _weights =
        new ReplicateWeights(Meters, null, new EstimatorOptions { Replicates = Replicates }).Tiles;
    private readonly int[] _units = [.. Enumerable.Range(0, Meters)];
    private readonly float[] _rows = Array.ConvertAll(Uniform(24 * Meters), value => (float)value);
    private readonly float[] _sums = new float[24 * Replicates];
    private readonly float[] _statistics = Array.ConvertAll(Uniform(Slots * Replicates), value => (float)value);
    private readonly float[] _scratch = new float[Replicates];
    private readonly int[] _positions = new int[Replicates];
    private readonly double[][] _residuals = [.. Uniform(Slots * Meters).Chunk(Meters)];
    private readonly double[] _summed = new double[Meters];
    private readonly Tail _tail = new();
    private int _turn;

    [Benchmark]
    public void ReplicatesOfOneSlot() =>
        ReplicateKernel.Multiply(_weights, _units, _rows.AsSpan(0, 2 * Meters), _sums.AsSpan(0, 2 * Replicates));

    [Benchmark(OperationsPerInvoke = 12)]
    public void ReplicatesPerSlotInABatch() => ReplicateKernel.Multiply(_weights, _units, _rows, _sums);

    [Benchmark]
    public double CovarianceRow()
    {
        double sum = 0;
        foreach (var other in _residuals)
        {
            sum += Vectors.Dot(_residuals[0], other);
        }

        return sum;
    }

    [Benchmark]
    public void ResidualsOfTheTotal()
    {
        Array.Clear(_summed);
        for (int t = 0; t < Slots; t += 4)
        {
            Vectors.AddFour(_summed, _residuals[t], _residuals[t + 1], _residuals[t + 2], _residuals[t + 3]);
        }
    }

    /// <summary>On other values each time, so that the processor cannot learn the branches.</summary>
    [Benchmark]
    public void TailBySelection() => _tail.Keep(NextStatistics(), 125, _scratch, _positions);

    [Benchmark]
    public void TailBySorting()
    {
        NextStatistics().CopyTo(_scratch);
        Array.Sort(_scratch);
    }

    private static double[] Uniform(int count)
    {
        var random = new Random(count);
        return [.. Enumerable.Range(0, count).Select(_ => random.NextDouble())];
    }

    private ReadOnlySpan<float> NextStatistics() =>
        _statistics.AsSpan((_turn = (_turn + 1) % Slots) * Replicates, Replicates);
}
