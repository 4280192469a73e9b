using BenchmarkDotNet.Attributes;
using StreamSurvey.Statistics;

namespace StreamSurvey.Bench;

/// <summary>The kernels of one step, on one core, beside the limits in <see cref="LimitBenchmarks"/>.</summary>
public class KernelBenchmarks
{
    public const int Meters = 1500;
    public const int Slots = 336;
    public const int Replicates = 5056;

    private readonly ReplicateWeights weights = new(Meters, null, new EstimatorOptions { Replicates = Replicates });
    private readonly int[] units = [.. Enumerable.Range(0, Meters)];
    private readonly float[] rows = Array.ConvertAll(Uniform(24 * Meters), value => (float)value);
    private readonly float[] sums = new float[24 * Replicates];
    private readonly float[] statistics = Array.ConvertAll(Uniform(Slots * Replicates), value => (float)value);
    private readonly float[] scratch = new float[Replicates];
    private readonly int[] positions = new int[Replicates];
    private readonly double[][] residuals = [.. Uniform(Slots * Meters).Chunk(Meters)];
    private readonly double[] summed = new double[Meters];
    private readonly Tail tail = new();
    private int turn;

    [Benchmark]
    public void ReplicatesOfOneSlot() => ReplicateKernel.Multiply(weights, units, rows.AsSpan(0, 2 * Meters), sums.AsSpan(0, 2 * Replicates));

    [Benchmark(OperationsPerInvoke = 12)]
    public void ReplicatesPerSlotInABatch() => ReplicateKernel.Multiply(weights, units, rows, sums);

    [Benchmark]
    public double CovarianceRow()
    {
        double sum = 0;
        foreach (var other in residuals)
        {
            sum += Vectors.Dot(residuals[0], other);
        }

        return sum;
    }

    [Benchmark]
    public void ResidualsOfTheTotal()
    {
        Array.Clear(summed);
        for (int t = 0; t < Slots; t += 4)
        {
            Vectors.AddFour(summed, residuals[t], residuals[t + 1], residuals[t + 2], residuals[t + 3]);
        }
    }

    /// <summary>On other values each time, so that the processor cannot learn the branches.</summary>
    [Benchmark]
    public void TailBySelection() => tail.Keep(NextStatistics(), 125, scratch, positions);

    [Benchmark]
    public void TailBySorting()
    {
        NextStatistics().CopyTo(scratch);
        Array.Sort(scratch);
    }

    private static double[] Uniform(int count)
    {
        var random = new Random(count);
        return [.. Enumerable.Range(0, count).Select(_ => random.NextDouble())];
    }

    private ReadOnlySpan<float> NextStatistics() => statistics.AsSpan((turn = (turn + 1) % Slots) * Replicates, Replicates);
}
