namespace StreamSurvey.Statistics;

/// <summary>
/// Fills one slot's missing readings, and says what that adds to the error. Short gaps are interpolated, and corrected
/// by the error that interpolation makes on the meters that reported. The rest are filled from their own past, if that
/// is asked for, or else by ratio to their size. The properties describe the last slot filled.
/// </summary>
internal sealed class Imputation(Panel panel, ICurves curves, EstimatorOptions options)
{
    private const int FewestInterpolationDonors = 20;
    private const int FewestImputationDonors = RatioTransfer.EnoughDonors;

    private readonly GapFinder _gaps = new(panel, curves, options.MaxGapSlots);
    private readonly RatioTransfer _transfer = new(panel);
    private readonly OutsideDonors _outsideDonors = new(panel.Design, curves, options.MaxGapSlots);
    private HistoryFill? _history;

    /// <inheritdoc cref="RatioTransfer.DonorAdjustments"/>
    public double[] DonorAdjustments => _transfer.DonorAdjustments;

    /// <inheritdoc cref="RatioTransfer.ImputationErrors"/>
    public double[] ImputationErrors => _transfer.ImputationErrors;

    /// <inheritdoc cref="RatioTransfer.LargestMissingVariance"/>
    public double LargestMissingVariance => _transfer.LargestMissingVariance;

    /// <summary>A generous standard error, on the scale of the total, for what no donor could measure.</summary>
    public double Allowance { get; private set; }

    public SlotWarnings Warnings { get; private set; }

    /// <summary>How many values were interpolated.</summary>
    public int Interpolated => _gaps.Found.Count;

    /// <summary>Notes that a slot's readings have changed.</summary>
    public void Invalidate(long slot) => _history?.Invalidate(slot);

    /// <summary>Replaces each NaN among the panel's values.</summary>
    /// <param name="slot">The slot.</param>
    /// <param name="end">No slot at or after this one is read.</param>
    /// <param name="values">The panel's readings.</param>
    /// <param name="closed">The meters that are neither donors nor recipients. Their values stay NaN.</param>
    /// <returns><see cref="NoEstimateCause.None"/>, or the reason why some value cannot be filled.</returns>
    public NoEstimateCause Fill(long slot, long end, double[] values, List<int> closed)
    {
        _transfer.Reset();
        _outsideDonors.MoveTo(slot, end);
        Allowance = 0;
        Warnings = SlotWarnings.None;
        _gaps.Search(slot, end);
        if (_gaps.Found.Count > 0)
        {
            Interpolate(slot, values);
        }

        if (options.Fill == FillMethod.History && Vectors.CountFinite(values) + closed.Count < values.Length)
        {
            _history ??= new HistoryFill(panel, curves, options, _transfer);
            var (scarcity, drift) = _history.Fill(slot, values, _gaps.Found, closed);
            Allowance += scarcity + drift;
            Warnings |= scarcity > 0 ? SlotWarnings.FewRespondents : SlotWarnings.None;
        }

        int withValues = Vectors.CountFinite(values);
        if (withValues + closed.Count == values.Length)
        {
            return NoEstimateCause.None;
        }

        return withValues == 0 ? NoEstimateCause.SilentDomain : Impute(values, closed);
    }

    private void Interpolate(long slot, double[] values)
    {
        _gaps.CrossValidate(slot, values, _transfer.Donors);
        Array.Clear(_transfer.IsRecipient);
        double steps = 0;
        foreach (int k in _gaps.Found)
        {
            values[k] = _gaps.ValueOf(k);
            _transfer.IsRecipient[k] = true;
            steps += panel.Weights[k] * _gaps.StepOf(k);
        }

        if (Vectors.CountFinite(_transfer.Donors) >= FewestInterpolationDonors)
        {
            _transfer.TransferByClass(values, 0, values.Length, FewestInterpolationDonors);
        }
        else
        {
            // Take every meter to be off by half its step across the gap, and all in the same direction.
            Allowance += steps / 2;
            Warnings |= SlotWarnings.UncheckedInterpolation;
        }
    }

    private NoEstimateCause Impute(double[] values, List<int> closed)
    {
        MarkRecipients(values, closed);
        if (!TryAllowForCertaintyMeters())
        {
            return NoEstimateCause.UnknownCertaintyMeter;
        }

        DonorSums? allDonors = null;
        double independentVariance = 0;
        for (int h = 0; h < panel.StratumCount; h++)
        {
            int start = panel.StratumEdges[h];
            int end = panel.StratumEdges[h + 1];
            if (!_transfer.IsRecipient.AsSpan(start..end).Contains(true))
            {
                continue;
            }

            int? scarce = _transfer.ScarceDonors(h);
            if (scarce is { } donors)
            {
                // So few cannot show their own scatter, so each is taken to be off by as much as a whole reading.
                Warnings |= SlotWarnings.FewRespondents;
                var all = allDonors ??= _transfer.Sum(0, values.Length).Donors;
                var own = _transfer.Sum(start, end);
                if (donors > 0)
                {
                    double typicalRatio = Math.Max(own.Donors.TypicalRatio, all.TypicalRatio);
                    independentVariance += Math.Pow(own.UnobservedSize * typicalRatio, 2) / donors;
                }
                else if (panel.Design.HasSizes)
                {
                    Allowance += own.RecipientSize * all.TypicalRatio;
                    _transfer.Predict(all.Ratio, values, start, end);
                }
                else if (!TryImputeFromOutside(h, own.RecipientSize, values))
                {
                    // Without sizes, other strata say nothing of this one's level.
                    return NoEstimateCause.SilentStratum;
                }
            }

            if (scarce != 0)
            {
                _transfer.TransferByClass(values, start, end, FewestImputationDonors);
            }
        }

        Allowance += Math.Sqrt(independentVariance);
        return NoEstimateCause.None;
    }

    /// <summary>Makes each meter with a value a donor, and each other open one a recipient, set to 0.</summary>
    private void MarkRecipients(double[] values, List<int> closed)
    {
        values.CopyTo(_transfer.Donors, 0);
        var isRecipient = _transfer.IsRecipient;
        for (int k = 0; k < values.Length; k++)
        {
            isRecipient[k] = double.IsNaN(values[k]);
        }

        closed.ForEach(k => isRecipient[k] = false);
        for (int k = 0; k < values.Length; k++)
        {
            values[k] = isRecipient[k] ? 0 : values[k];
        }
    }

    /// <summary>
    /// With no sizes, π = 1 says only that a meter is large, and not how large. Each missing one is taken to be off by
    /// the largest value of the other certainty meters. False if under two of those have one.
    /// </summary>
    private bool TryAllowForCertaintyMeters()
    {
        // In a census, being taken with certainty is no sign of being large.
        if (panel.Design.HasSizes || panel.NonCertaintyCount == 0)
        {
            return true;
        }

        int missing = 0;
        int donors = 0;
        double largest = 0;
        for (int k = 0; k < panel.Count; k++)
        {
            missing += panel.Weights[k] == 1 && _transfer.IsRecipient[k] ? 1 : 0;
            if (panel.Weights[k] == 1 && double.IsFinite(_transfer.Donors[k]))
            {
                donors++;
                largest = Math.Max(largest, Math.Abs(_transfer.Donors[k]));
            }
        }

        Allowance += Math.Sqrt(missing) * largest;
        Warnings |= missing > 0 ? SlotWarnings.MissingCertaintyMeter : SlotWarnings.None;
        return missing == 0 || donors >= 2;
    }

    /// <summary>
    /// Fills a stratum in which none of a domain's meters has a value, from the stratum's meters outside the domain.
    /// False if none of those has a value either.
    /// </summary>
    private bool TryImputeFromOutside(int stratum, double recipientSize, double[] values)
    {
        int designStratum = panel.DesignStratumOf(stratum);
        var outside = _outsideDonors.In(designStratum);
        if (outside.Count == 0)
        {
            return false;
        }

        int start = panel.StratumEdges[stratum];
        int end = panel.StratumEdges[stratum + 1];
        _transfer.Predict(outside.Ratio, values, start, end);

        double typicalRatio = outside.TypicalRatio;
        if (outside.Count < FewestImputationDonors)
        {
            typicalRatio = Math.Max(typicalRatio, _outsideDonors.LargestTypicalRatioNearby(designStratum));
        }

        // The silent meters may be like their stratum or like their domain, so the larger level sets the allowance.
        // It is widened for the error of the donors' own mean.
        double likeStratum = recipientSize * typicalRatio;
        double silentMeters = 0;
        for (int k = start; k < end; k++)
        {
            silentMeters += _transfer.IsRecipient[k] ? panel.Weights[k] : 0;
        }

        double likeDomain = silentMeters * RootMeanSquareOfDonors();
        Allowance += Math.Max(likeStratum, likeDomain) * Math.Sqrt(1 + (1.0 / outside.Count));
        Warnings |= SlotWarnings.OutsideDonors;
        return true;
    }

    /// <summary>The typical value of one meter. Unlike a ratio to π, it can be compared between strata.</summary>
    private double RootMeanSquareOfDonors()
    {
        DonorSums perMeter = default;
        for (int k = 0; k < panel.Count; k++)
        {
            if (!double.IsNaN(_transfer.Donors[k]))
            {
                perMeter.AddDonor(panel.Weights[k], size: 1, _transfer.Donors[k]);
            }
        }

        return perMeter.TypicalRatio;
    }
}
