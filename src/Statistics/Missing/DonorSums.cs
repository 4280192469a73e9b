using System.Runtime.CompilerServices;

namespace StreamSurvey.Statistics;

/// <summary>
/// The sums over an imputation class's donors that a ratio needs. Each has a weight v, a predictor b and a value X.
/// </summary>
internal struct DonorSums
{
    /// <summary>Σ v X.</summary>
    private double _total;

    /// <summary>Σ v X² / b.</summary>
    private double _squaresOverSize;

    public int Count { get; private set; }

    /// <summary>Σ b: the size of the donors themselves.</summary>
    public double ObservedSize { get; private set; }

    /// <summary>Σ v b: the size of the meters that they stand for.</summary>
    public double Size { get; private set; }

    /// <summary>Σ v b².</summary>
    public double SquaredSize { get; private set; }

    /// <summary>R = Σ v X / Σ v b. NaN if there is no donor.</summary>
    public readonly double Ratio => _total / Size;

    /// <summary>ρ, the root mean square of X / b. NaN if there is no donor.</summary>
    public readonly double TypicalRatio => Math.Sqrt(_squaresOverSize / Size);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddDonor(double weight, double size, double value)
    {
        Count++;
        _total += weight * value;
        _squaresOverSize += weight * value * value / size;
        ObservedSize += size;
        Size += weight * size;
        SquaredSize += weight * size * size;
    }
}
