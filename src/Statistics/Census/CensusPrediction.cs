namespace StreamSurvey.Statistics;

/// <summary>Each meter's prediction of one slot from the known past. Unless it is used, only its use is set.</summary>
internal sealed class CensusPrediction(int meters)
{
    public CensusUse Use { get; set; }

    /// <summary>β, the share of the prediction that is taken off.</summary>
    public double Share { get; set; }

    /// <summary>The predictions' true mean over the population.</summary>
    public double TrueMean { get; set; }

    public double[] Values { get; } = new double[meters];

    /// <inheritdoc cref="RatioTransfer.DonorAdjustments"/>
    public double[] DonorAdjustments { get; } = new double[meters];

    /// <inheritdoc cref="RatioTransfer.ImputationErrors"/>
    public double[] ImputationErrors { get; } = new double[meters];
}

/// <summary>What became of the census in one slot.</summary>
internal enum CensusUse
{
    /// <summary>There is none, too little of the past is known, or the past says nothing of the present.</summary>
    Unused,

    Used,

    /// <summary>The sample's own estimate of the past is too far from it.</summary>
    Contradicted,
}
