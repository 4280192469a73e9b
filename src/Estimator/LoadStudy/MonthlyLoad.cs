namespace StreamSurvey.Estimator;

/// <summary>One domain's row of the load study, for one local month. It covers the slots with an estimate.</summary>
internal sealed record MonthlyLoad
{
    /// <summary>The month's first day.</summary>
    public required DateOnly Month { get; init; }

    public required string Domain { get; init; }

    /// <summary>The time that its slots cover.</summary>
    public required TimeSpan Covered { get; init; }

    /// <summary>kWh per meter.</summary>
    public required Precise? Energy { get; init; }

    /// <summary>The whole domain's kWh.</summary>
    public required Precise? TotalEnergy { get; init; }

    /// <summary>kW per meter, in the slot with the domain's highest mean.</summary>
    public required Precise? Peak { get; init; }

    /// <summary>That slot's start, in UTC.</summary>
    public required DateTime PeakTime { get; init; }

    /// <summary>The mean load over the peak. Null unless the peak is above zero.</summary>
    public required Precise? LoadFactor { get; init; }

    /// <summary>kW per meter, in the slot with the whole population's highest mean.</summary>
    public required Precise? AtSystemPeak { get; init; }
}

/// <summary>A figure, and half the width of its normal interval at the survey's confidence.</summary>
internal sealed record Precise(double Value, double Margin);
