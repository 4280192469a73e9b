using System.Runtime.CompilerServices;

namespace StreamSurvey.Statistics;

/// <summary>
/// The robust mean of Beaumont, Haziza and Ruiz-Gazen: the mean less the midpoint of the smallest and the largest
/// conditional bias. It is also the mean of values that were clipped at one threshold, and those give its variance.
/// </summary>
internal sealed class Winsoriser(Panel support, DesignVariance variance)
{
    /// <summary>Call it before the slot's values are turned into residuals.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public RobustFit Fit(scoped in LinearisedSlot slot)
    {
        using var rentedBiases = new Rented<double>(support.Units.Count);
        var biases = rentedBiases.Span;
        variance.FindConditionalBiases(slot, biases);
        double least = 0;
        double most = 0;
        foreach (double bias in biases)
        {
            least = double.MinNative(least, bias);
            most = double.MaxNative(most, bias);
        }

        // Only the longer tail is clipped, so it is turned to face upwards.
        double shift = (least + most) / 2;
        double sign = shift < 0 ? -1 : 1;
        double threshold = Threshold(biases, sign, Math.Max(most, -least), Math.Abs(shift));

        using var rentedResiduals = new Rented<double>(variance.ResidualCount);
        using var rentedValues = new Rented<double>(support.Count);
        var clipped = rentedValues.Span;
        slot.Values.CopyTo(clipped);
        for (int unit = 0; unit < biases.Length; unit++)
        {
            double excess = (sign * biases[unit]) - threshold;
            if (excess > 0)
            {
                // A bias is c / π times the value, on the scale of the mean. One meter can take its cluster's cut.
                int k = support.Units.FirstMeterOf(unit);
                clipped[k] -= sign * excess / (support.ComplementOf(unit) * support.Weights[k] * slot.Scale);
            }
        }

        return new RobustFit(
            slot.Mean - shift, variance.FindResiduals(slot with { Values = clipped }, rentedResiduals.Span));
    }

    /// <summary>The threshold that the biases exceed by so much in all, by Newton's method from below.</summary>
    private static double Threshold(ReadOnlySpan<double> biases, double sign, double largest, double excess)
    {
        double threshold = largest - excess;
        while (true)
        {
            int count = 0;
            double sum = 0;
            foreach (double bias in biases)
            {
                if (sign * bias > threshold)
                {
                    count++;
                    sum += sign * bias;
                }
            }

            double next = (sum - excess) / count;
            if (count == 0 || !(next > threshold))
            {
                return threshold;
            }

            threshold = next;
        }
    }
}

/// <summary>A slot's robust mean, and the variance of its winsorised values.</summary>
internal readonly record struct RobustFit(double Mean, double Variance)
{
    public static RobustFit None => new(double.NaN, double.NaN);
}
