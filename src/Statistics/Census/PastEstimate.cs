namespace StreamSurvey.Statistics;

/// <summary>The sample's estimate of a part of the past whose true mean the census gives. Not thread-safe.</summary>
internal sealed class PastEstimate(Panel panel, Expansion expansion, DesignVariance variance, double[] shares)
{
    /// <summary>With fewer meters that have a past, neither its worth nor its error can be measured.</summary>
    private const int FewestMeters = 20;

    /// <summary>A census may have been rounded by this share, however small the sample's error.</summary>
    private const double Rounding = 1e-4;

    /// <summary>The most by which an error is raised for a sample that lies nearer to 0 than the census.</summary>
    private const double MostRaise = 1.5;

    private readonly RatioTransfer _transfer = new(panel);
    private readonly double[] _residuals = new double[variance.ResidualCount];
    private readonly double[] _part = new double[panel.Count];
    private double _mean;

    /// <summary>Each meter's past. One that has none is filled by its size.</summary>
    public double[] Values { get; } = new double[panel.Count];

    /// <inheritdoc cref="RatioTransfer.DonorAdjustments"/>
    public double[] DonorAdjustments => _transfer.DonorAdjustments;

    /// <inheritdoc cref="RatioTransfer.ImputationErrors"/>
    public double[] ImputationErrors => _transfer.ImputationErrors;

    /// <summary>The true mean of <see cref="Values"/> over the population.</summary>
    public double Census { get; private set; }

    /// <summary>The variance of the sample's estimate of it.</summary>
    public double Variance { get; private set; }

    private Span<double> Room => variance.RoomForValues(_residuals);

    /// <summary>Estimates the mean of some past slots. False if too few meters have a reading in any of them.</summary>
    /// <param name="past">The slots.</param>
    /// <param name="closed">The meters that have closed, which say nothing of others.</param>
    public bool TryEstimate(Departures past, List<int> closed)
    {
        Census = past.Census;
        for (int k = 0; k < Values.Length; k++)
        {
            Values[k] = (past.Sums[k] / past.Weights[k]) + (Census * shares[k]);
        }

        int known = Vectors.CountFinite(Values);
        if (known - closed.Count < FewestMeters || 2 * known < Values.Length)
        {
            return false;
        }

        _transfer.Reset();
        if (known < Values.Length)
        {
            FillBySize(closed);
        }

        var linearised = expansion.Linearise(Values, DonorAdjustments, ImputationErrors, Room);
        _mean = linearised.Mean;
        Variance = variance.FindResiduals(linearised, _residuals);
        return double.IsFinite(_mean + Variance);
    }

    /// <summary>Whether the last estimate lies more than so many standard errors from the census.</summary>
    public bool Contradicts(double standardErrors)
    {
        // A sample that misses the largest loads understates its error by about as much as its mean.
        double raise = Math.Abs(Census) > Math.Abs(_mean) ? Math.Min(Math.Abs(Census / _mean), MostRaise) : 1;
        double allowed = (standardErrors * raise * Math.Sqrt(Variance)) + (Rounding * Math.Abs(_mean));
        return Math.Abs(_mean - Census) > allowed;
    }

    /// <summary>The variance from a part of the last estimate's slots. Holes take the whole's value.</summary>
    public double VarianceOf(Departures part)
    {
        double census = part.Census;
        for (int k = 0; k < _part.Length; k++)
        {
            _part[k] = part.Weights[k] > 0
                ? (part.Sums[k] / part.Weights[k]) + (census * shares[k])
                : Values[k] + ((census - Census) * shares[k]);
        }

        var linearised = expansion.Linearise(_part, DonorAdjustments, ImputationErrors, Room);
        return variance.FindResiduals(linearised, _residuals);
    }

    private void FillBySize(List<int> closed)
    {
        for (int k = 0; k < Values.Length; k++)
        {
            bool isKnown = double.IsFinite(Values[k]);
            _transfer.IsRecipient[k] = !isKnown;
            _transfer.Donors[k] = isKnown ? Values[k] : double.NaN;
            Values[k] = isKnown ? Values[k] : 0;
        }

        closed.ForEach(k => _transfer.Donors[k] = double.NaN);
        _transfer.TransferByClass(Values, 0, Values.Length, FewestMeters);
    }
}
