namespace StreamSurvey.Statistics;

/// <summary>
/// Passes a quantity from donors to recipients in proportion to their predictors, and gathers what that adds to the
/// error. The variance follows the reverse approach of Fay, and of Shao and Steel: the design variance of the
/// linearised values, plus the error of filling a census. Arrays are in the panel's order, and ranges leave out
/// their end.
/// </summary>
internal sealed class RatioTransfer(Panel panel)
{
    /// <summary>So many donors can show the scatter of any number of recipients.</summary>
    public const int EnoughDonors = 10;

    /// <summary>Keeps the residual finite for a donor that is nearly the whole of its class.</summary>
    private const double LeastUnexplainedShare = 1e-6;

    private readonly SizeClasses _classes = new(panel);

    /// <summary>Set before a transfer: each donor's quantity, and NaN for every other meter.</summary>
    public double[] Donors { get; } = new double[panel.Count];

    /// <summary>Set before a transfer: whether each meter is to be filled.</summary>
    public bool[] IsRecipient { get; } = new bool[panel.Count];

    /// <summary>What the quantity is taken to be proportional to. It is the panel's sizes unless it is set.</summary>
    public double[] Predictors { get; set; } = panel.Predictors;

    /// <summary>What to add to each value to linearise it, since a donor also stands for those that it fills.</summary>
    public double[] DonorAdjustments { get; } = new double[panel.Count];

    /// <summary>
    /// Each donor's part of the error that filling would leave even in a census, as the signed root of a total's
    /// variance.
    /// </summary>
    public double[] ImputationErrors { get; } = new double[panel.Count];

    /// <summary>The largest variance that one recipient's own scatter adds to the total.</summary>
    public double LargestMissingVariance { get; private set; }

    /// <summary>Forgets the errors of the last slot's transfers.</summary>
    public void Reset()
    {
        Array.Clear(DonorAdjustments);
        Array.Clear(ImputationErrors);
        LargestMissingVariance = 0;
    }

    /// <summary>
    /// How many donors one of the panel's strata has, if they are too few to show its recipients' scatter, and else
    /// null. Where whole clusters are missing, only clusters show how they differ, so those are counted.
    /// </summary>
    public int? ScarceDonors(int stratum)
    {
        static bool AreTooFew(int donors, int recipients) =>
            recipients > 0 && (donors < 2 || (donors < EnoughDonors && donors < recipients));

        int start = panel.StratumEdges[stratum];
        int end = panel.StratumEdges[stratum + 1];
        int missing = IsRecipient.AsSpan(start..end).Count(true);
        if (panel.Units is { AreClusters: true, StratumEdges: var edges } units)
        {
            int heard = units.CountWithValues(Donors, start, end);
            if (AreTooFew(heard, Math.Min(missing, edges[stratum + 1] - edges[stratum] - heard)))
            {
                return heard;
            }
        }

        int meters = SizeClasses.CountDonors(Donors, start, end);
        return AreTooFew(meters, missing) ? meters : null;
    }

    /// <summary>Transfers within size classes, merged until each has enough donors. Adds to the values.</summary>
    public void TransferByClass(double[] values, int start, int end, int fewestDonors)
    {
        while (start < end)
        {
            int edge = _classes.EndOfMergedClass(Donors, start, end, fewestDonors);
            Transfer(Sum(start, edge), values, start, edge);
            start = edge;
        }
    }

    /// <summary>Adds to each recipient's value what a ratio from elsewhere predicts. It measures no error.</summary>
    public void Predict(double ratio, double[] values, int start, int end)
    {
        for (int k = start; k < end; k++)
        {
            if (IsRecipient[k])
            {
                values[k] += ratio * Predictors[k];
            }
        }
    }

    public ImputationClass Sum(int start, int end)
    {
        DonorSums donors = default;
        double recipientSize = 0;
        double recipientSquares = 0;
        for (int k = start; k < end; k++)
        {
            double weight = panel.Weights[k];
            double size = Predictors[k];
            if (IsRecipient[k])
            {
                recipientSize += weight * size;
                recipientSquares += weight * size * size;
            }
            else if (!double.IsNaN(Donors[k]))
            {
                donors.AddDonor(weight, size, Donors[k]);
            }
        }

        return new ImputationClass(donors, recipientSize, recipientSquares);
    }

    private void Transfer(ImputationClass sums, double[] values, int start, int end)
    {
        if (sums.RecipientSize == 0)
        {
            return;
        }

        double ratio = sums.Donors.Ratio;
        double inverseSize = 1 / sums.Donors.Size;
        double recipientsPerDonor = sums.RecipientSize / sums.Donors.Size;

        // The recipients' own scatter is the donors', scaled by squared size, so a large missing meter counts as large.
        double scatter = (recipientsPerDonor * recipientsPerDonor) + (sums.RecipientSquares / sums.Donors.SquaredSize);
        double largestSquare = 0;
        double squaredResiduals = 0;
        for (int k = start; k < end; k++)
        {
            double weight = panel.Weights[k];
            double size = Predictors[k];
            if (IsRecipient[k])
            {
                values[k] += ratio * size;
                largestSquare = double.MaxNative(largestSquare, weight * size * size);
            }
            else if (!double.IsNaN(Donors[k]))
            {
                // A donor pulls the ratio towards itself, which shrinks its residual by the root of this share.
                double unexplained = Math.Max(1 - (weight * size * inverseSize), LeastUnexplainedShare);
                double residual = (Donors[k] - (ratio * size)) / Math.Sqrt(unexplained);
                DonorAdjustments[k] += recipientsPerDonor * residual;
                ImputationErrors[k] = Vectors.InQuadrature(ImputationErrors[k], Math.Sqrt(weight * scatter) * residual);
                squaredResiduals += weight * residual * residual;
            }
        }

        double largestVariance = squaredResiduals * largestSquare / sums.Donors.SquaredSize;
        LargestMissingVariance = Math.Max(LargestMissingVariance, largestVariance);
    }
}

/// <summary>The sums over a run of meters that fill each other's readings.</summary>
/// <param name="Donors">The sums over those with a value.</param>
/// <param name="RecipientSize">Σ v b over those to be filled.</param>
/// <param name="RecipientSquares">Σ v b² over them.</param>
internal readonly record struct ImputationClass(DonorSums Donors, double RecipientSize, double RecipientSquares)
{
    /// <summary>The size of the class's whole population, less that of the donors themselves.</summary>
    public double UnobservedSize => RecipientSize + Donors.Size - Donors.ObservedSize;
}
