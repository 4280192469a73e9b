namespace StreamSurvey.Statistics;

/// <summary>
/// Fills one slot's missing readings, and says what that adds to the error. Short gaps are interpolated, and corrected by the
/// error that interpolation makes on the meters that reported. The rest are imputed by ratio. The variance follows the reverse
/// approach of Fay, and of Shao and Steel: the design variance of the linearised values, plus the error of filling a census.
/// </summary>
internal sealed class Imputation(Panel panel, ICurves curves, int maxGap)
{
    private const int FewestRehearsals = 20;
    private const int FewestRespondents = 10;

    private readonly GapFinder _gaps = new(panel, curves, maxGap);
    private readonly SizeClasses _classes = new(panel);
    private readonly double[] _known = new double[panel.Count];
    private readonly bool[] _wanted = new bool[panel.Count];

    /// <summary>What to add to each filled value to linearise it: a donor also stands for those that it helps to fill.</summary>
    public double[] Leverage { get; } = new double[panel.Count];

    /// <summary>Each donor's part of the error that filling would leave even in a census, as a signed root of a total's variance.</summary>
    public double[] Spread { get; } = new double[panel.Count];

    /// <summary>A generous standard error, on the scale of the total, for what no donor could measure.</summary>
    public double Allowance { get; private set; }

    /// <summary>The largest variance that one filled meter's own scatter adds to the total.</summary>
    public double LargestUnknown { get; private set; }

    public Doubts Doubts { get; private set; }

    /// <summary>Replaces each NaN. False if nothing in the slot says what some of them should be.</summary>
    public bool TryFill(long slot, long end, double[] values)
    {
        Array.Clear(Leverage);
        Array.Clear(Spread);
        (Allowance, LargestUnknown, Doubts) = (0, 0, Doubts.None);
        _gaps.Search(slot, end);
        if (_gaps.Found.Count > 0)
        {
            Interpolate(slot, values);
        }

        int respondents = Vectors.CountFinite(values);
        return respondents == values.Length || (respondents > 0 && TryImpute(values));
    }

    private void Interpolate(long slot, double[] values)
    {
        _gaps.Rehearse(slot, values, _known);
        Array.Clear(_wanted);
        double steps = 0;
        foreach (int k in _gaps.Found)
        {
            (values[k], _wanted[k]) = (_gaps.ValueOf(k), true);
            steps += panel.Weights[k] * _gaps.StepOf(k);
        }

        if (Vectors.CountFinite(_known) >= FewestRehearsals)
        {
            TransferByClass(values, 0, values.Length, FewestRehearsals);
        }
        else
        {
            // As if every meter were off by half its step across the gap, and all in the same direction.
            Allowance += steps / 2;
            Doubts |= Doubts.UncheckedInterpolation;
        }
    }

    private bool TryImpute(double[] values)
    {
        values.CopyTo(_known, 0);
        bool certaintyIsTelling = !panel.Design.HasSizes && panel.Uncertain > 0;
        for (int k = 0; k < values.Length; k++)
        {
            _wanted[k] = double.IsNaN(values[k]);
            if (_wanted[k])
            {
                values[k] = 0;
                Doubts |= certaintyIsTelling && panel.Weights[k] == 1 ? Doubts.UnsizedCertainty : Doubts.None;
            }
        }

        Pool? everyone = null;
        double independent = 0;
        for (int h = 0; h + 1 < panel.StratumEdges.Length; h++)
        {
            int start = panel.StratumEdges[h], end = panel.StratumEdges[h + 1];
            int respondents = SizeClasses.Donors(_known, start, end), missing = end - start - respondents;
            if (missing > 0 && (respondents < 2 || (respondents < FewestRespondents && respondents < missing)))
            {
                // So few cannot show their own scatter: take each to be off by as much as a whole reading.
                Doubts |= Doubts.FewRespondents;
                var (all, own) = (everyone ??= Sum(0, values.Length), Sum(start, end));
                if (respondents > 0)
                {
                    independent += Math.Pow(own.UnseenSize * Math.Max(own.TypicalRatio, all.TypicalRatio), 2) / respondents;
                }
                else if (panel.Design.HasSizes)
                {
                    Allowance += own.WantedSize * all.TypicalRatio;
                    Transfer(all with { WantedSize = own.WantedSize }, values, start, end);
                }
                else
                {
                    // Without sizes, other strata say nothing of this one's level.
                    return false;
                }
            }

            if (missing > 0 && respondents > 0)
            {
                TransferByClass(values, start, end, FewestRespondents);
            }
        }

        Allowance += Math.Sqrt(independent);
        return true;
    }

    private void TransferByClass(double[] values, int start, int end, int fewestDonors)
    {
        while (start < end)
        {
            int edge = _classes.EndOfPool(_known, start, end, fewestDonors);
            Transfer(Sum(start, edge), values, start, edge);
            start = edge;
        }
    }

    /// <summary>Adds to each wanted value what the pool's donors predict for a meter of its size.</summary>
    private void Transfer(Pool pool, double[] values, int start, int end)
    {
        if (pool.WantedSize == 0)
        {
            return;
        }

        double ratio = pool.Ratio, load = pool.WantedSize / pool.DonorSize;

        // The wanted meters' own scatter is the donors', scaled by squared size, so that a large missing meter counts as large.
        double scatter = (load * load) + (pool.WantedSquares / pool.DonorSquares), inverseSize = 1 / pool.DonorSize;
        double largestSquare = 0, squaredResiduals = 0;
        for (int k = start; k < end; k++)
        {
            double weight = panel.Weights[k], size = panel.Predictors[k];
            if (_wanted[k])
            {
                values[k] += ratio * size;
                largestSquare = double.MaxNative(largestSquare, weight * size * size);
            }
            else if (!double.IsNaN(_known[k]))
            {
                // A donor pulls the ratio towards itself, which shrinks its residual.
                double residual = (_known[k] - (ratio * size)) / Math.Sqrt(Math.Max(1 - (weight * size * inverseSize), 1e-6));
                Leverage[k] += load * residual;
                Spread[k] = Vectors.InQuadrature(Spread[k], Math.Sqrt(weight * scatter) * residual);
                squaredResiduals += weight * residual * residual;
            }
        }

        LargestUnknown = Math.Max(LargestUnknown, squaredResiduals * largestSquare / pool.DonorSquares);
    }

    private Pool Sum(int start, int end)
    {
        double total = 0, energy = 0, donorSize = 0, donorSquares = 0, wantedSize = 0, wantedSquares = 0, seenSize = 0;
        for (int k = start; k < end; k++)
        {
            double weight = panel.Weights[k], size = panel.Predictors[k], value = _known[k];
            if (_wanted[k])
            {
                wantedSize += weight * size;
                wantedSquares += weight * size * size;
            }
            else if (!double.IsNaN(value))
            {
                total += weight * value;
                energy += weight * value * value / size;
                seenSize += size;
                donorSize += weight * size;
                donorSquares += weight * size * size;
            }
        }

        double unseenSize = wantedSize + donorSize - seenSize;
        return new Pool(total / donorSize, Math.Sqrt(energy / donorSize), donorSize, donorSquares, wantedSize, wantedSquares, unseenSize);
    }

    /// <summary>
    /// Sizes are Σ v b and squares Σ v b², over the donors and over the meters to be filled. The typical ratio is a root mean
    /// square of Y / b, and the unseen size is that of the pool's whole population but for its donors.
    /// </summary>
    private readonly record struct Pool(
        double Ratio, double TypicalRatio, double DonorSize, double DonorSquares,
        double WantedSize, double WantedSquares, double UnseenSize);
}
