using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace StreamSurvey.Statistics;

/// <summary>Turns a slot's residuals into replicates of its standardised error, and keeps their tails.</summary>
internal sealed class Resampler
{
    /// <summary>
    /// A replicate's variance is at least this share of the sample's, so that one with almost no spread stays finite.
    /// </summary>
    private const float LeastVariance = 0.01f;

    /// <summary>A domain with no more units has its own copy of their weights, which it reads in one run.</summary>
    private const int FewUnits = 128;

    private readonly WeightTiles _weights;
    private readonly EstimatorOptions _options;
    private readonly int[] _units;
    private readonly int[] _placeOf;
    private readonly float[] _inverseCounts = [];

    /// <param name="weights">A design's replicate weights.</param>
    /// <param name="meters">For each residual, the position in that design of its meter or cluster.</param>
    /// <param name="options">The band's settings.</param>
    public Resampler(ReplicateWeights weights, int[] meters, EstimatorOptions options)
    {
        _options = options;
        _weights = weights.Tiles;

        // The panel's units go in ascending order, so that the kernel reads the weights forwards.
        var places = new int[ReplicateWeights.MostUnits];
        foreach (int meter in meters)
        {
            places[weights.UnitOf[meter]] = 1;
        }

        var used = new List<int>();
        for (int unit = 0; unit < places.Length; unit++)
        {
            if (places[unit] != 0)
            {
                places[unit] = used.Count;
                used.Add(unit);
            }
        }

        _units = [.. used];
        _placeOf = Array.ConvertAll(meters, meter => places[weights.UnitOf[meter]]);
        if (_units.Length <= FewUnits && _units.Length < weights.UnitOf.Length / 2)
        {
            _weights = _weights.Only(_units);
            _units = [.. Enumerable.Range(0, _units.Length)];
        }

        if (IsBootstrap)
        {
            _inverseCounts = InverseCounts();
        }
    }

    private bool IsBootstrap => _options.Band == BandKind.Bootstrap;

    /// <summary>
    /// The residuals of a ratio's denominator over its estimate, or null to leave out that they vary. A replicate moves
    /// the ratio, and so each meter's residual by its part in the denominator, which changes the replicate's variance.
    /// </summary>
    public double[]? Denominator { get; init; }

    /// <summary>
    /// The rank from the top at which a cut-off lies. The bootstrap has two tails; the Gaussian band takes magnitudes.
    /// </summary>
    public static int RankOf(EstimatorOptions options, int replicates)
    {
        double tail = (1 - options.Confidence) / (options.Band == BandKind.Bootstrap ? 2 : 1);
        return Math.Clamp((int)((tail * (replicates + 1)) + 1e-9), 1, replicates);
    }

    /// <summary>Finds the tails of each slot from the first so many replicates. Thread-safe.</summary>
    /// <param name="slots">A few slots, which share one pass over the weights.</param>
    /// <param name="replicates">How many replicates to use.</param>
    /// <param name="areMeans">False for a total, which has no <see cref="Denominator"/>.</param>
    public void Resample(ReadOnlySpan<SlotState> slots, int replicates, bool areMeans = true)
    {
        var denominator = areMeans && IsBootstrap ? Denominator : null;
        int rank = RankOf(_options, replicates);
        int perSlot = IsBootstrap ? 2 : 1;

        // The kernel takes an even number of rows, and whole tiles of replicates.
        int rowCount = ((slots.Length * perSlot) + 1) & ~1;
        int width = ReplicateKernel.RoundUpToTiles(replicates);
        using var rows = new Rented<float>(rowCount * _units.Length);
        using var sums = new Rented<float>(rowCount * width);
        using var scratch = new Rented<float>(replicates);
        using var positions = new Rented<int>(replicates);
        rows.Span.Clear();
        for (int i = 0; i < slots.Length; i++)
        {
            var own = rows.Span.Slice(i * perSlot * _units.Length, perSlot * _units.Length);
            double norm = Standardise(slots[i].Residuals, own);
            if (denominator is not null && norm > 0)
            {
                AllowForRatio(own, (float)(Vectors.Dot(denominator, slots[i].Residuals) / norm));
            }
        }

        ReplicateKernel.Multiply(_weights, _units, rows.Span, sums.Span);
        for (int i = 0; i < slots.Length; i++)
        {
            var high = sums.Span.Slice(i * perSlot * width, width);
            if (IsBootstrap)
            {
                var low = sums.Span.Slice(((i * perSlot) + 1) * width, width);
                Studentise(high, low);
                slots[i].Low.Keep(low[..replicates], rank, scratch.Span, positions.Span);
            }
            else
            {
                TakeMagnitudes(high);
            }

            slots[i].High.Keep(high[..replicates], rank, scratch.Span, positions.Span);
        }
    }

    /// <summary>
    /// Writes each unit's residual u, scaled to Σ u² = 1. For the bootstrap, u is centred and a row of u² follows.
    /// </summary>
    /// <returns>What the residuals were divided by.</returns>
    private double Standardise(double[] residuals, Span<float> rows)
    {
        using var rented = new Rented<double>(_units.Length);
        var sums = rented.Span;
        sums.Clear();
        double total = 0;
        var places = _placeOf;
        for (int k = 0; k < places.Length; k++)
        {
            sums[places[k]] += residuals[k];
            total += residuals[k];
        }

        Vectors.Add(sums, IsBootstrap ? -total / _units.Length : 0);
        double norm = Math.Sqrt(Vectors.Dot(sums, sums));
        Narrow(sums, norm > 0 ? 1 / norm : 0, rows);
        return norm;
    }

    /// <summary>Turns the row of u² into u² − 2 κ u, where κ is the dot product of u and the denominator.</summary>
    private static void AllowForRatio(Span<float> rows, float kappa)
    {
        int units = rows.Length / 2;
        for (int u = 0; u < units; u++)
        {
            rows[units + u] -= 2 * kappa * rows[u];
        }
    }

    /// <summary>Scales to single precision, and adds a row of squares if there is room for one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Narrow(ReadOnlySpan<double> values, double scale, Span<float> rows)
    {
        // Flushing what is far too small to matter keeps subnormal numbers, which are slow, out of the kernel.
        const float Negligible = 1e-15f;
        var squares = rows[values.Length..];
        int u = 0;
        for (; u + 8 <= values.Length; u += 8)
        {
            var firstHalf = Vector256.Create(values[u..]) * scale;
            var secondHalf = Vector256.Create(values[(u + 4)..]) * scale;
            var narrow = Vector256.Narrow(firstHalf, secondHalf);
            narrow &= Vector256.GreaterThan(Vector256.Abs(narrow), Vector256.Create(Negligible));
            narrow.CopyTo(rows[u..]);
            (narrow * narrow).TryCopyTo(squares.IsEmpty ? [] : squares[u..]);
        }

        for (; u < values.Length; u++)
        {
            float narrow = (float)(values[u] * scale);
            rows[u] = Math.Abs(narrow) > Negligible ? narrow : 0;
            if (!squares.IsEmpty)
            {
                squares[u] = rows[u] * rows[u];
            }
        }
    }

    /// <summary>Replaces Σ w u by T = Σ w u / √(Σ w u² − (Σ w u)² / Σ w), and Σ w u² by −T.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Studentise(Span<float> first, Span<float> second)
    {
        var sums = MemoryMarshal.Cast<float, Vector512<float>>(first);
        var squares = MemoryMarshal.Cast<float, Vector512<float>>(second)[..sums.Length];
        var inverseCounts = MemoryMarshal.Cast<float, Vector512<float>>(_inverseCounts.AsSpan())[..sums.Length];
        for (int b = 0; b < sums.Length; b++)
        {
            var sum = sums[b];
            var variance = squares[b] - (sum * sum * inverseCounts[b]);
            var statistic = sum / Vector512.Sqrt(Vector512.MaxNative(variance, Vector512.Create(LeastVariance)));
            sums[b] = statistic;
            squares[b] = -statistic;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void TakeMagnitudes(Span<float> sums)
    {
        for (int b = 0; b < sums.Length; b += 8)
        {
            (Vector256.Abs(Vector256.Create<float>(sums[b..])) / WeightTiles.NormalSteps).CopyTo(sums[b..]);
        }
    }

    /// <summary>1 / Σ w for each replicate, or 0 for one that drew no unit.</summary>
    private float[] InverseCounts()
    {
        var ones = new float[2 * _units.Length];
        for (int u = 0; u < _units.Length; u++)
        {
            ones[u] = 1;
        }

        using var counts = new Rented<float>(2 * _weights.Width);
        ReplicateKernel.Multiply(_weights, _units, ones, counts.Span);
        var inverses = new float[_weights.Width];
        for (int b = 0; b < inverses.Length; b++)
        {
            inverses[b] = counts.Span[b] > 0 ? 1 / counts.Span[b] : 0;
        }

        return inverses;
    }
}
