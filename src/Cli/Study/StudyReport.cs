using StreamSurvey.Contracts;
using StreamSurvey.Statistics;
using StreamSurvey.Surveys;

namespace StreamSurvey.Cli;

/// <summary>All that <c>study</c> found.</summary>
/// <param name="Design">How its samples were drawn.</param>
/// <param name="Settings">The estimator's settings.</param>
/// <param name="PopulationSize">The meters with a reading in every slot.</param>
/// <param name="DroppedMeters">The frame's other meters.</param>
/// <param name="Start">The window's start, in UTC.</param>
/// <param name="Slots">The window's length.</param>
/// <param name="Cases">At least one.</param>
internal sealed record StudyReport(
    DesignChoice Design,
    SurveySettings Settings,
    int PopulationSize,
    int DroppedMeters,
    DateTime Start,
    int Slots,
    IReadOnlyList<StudyCase> Cases)
{
    /// <summary>How many slots before the window the estimator read, for a census or a fill from history.</summary>
    public int HistorySlots { get; init; }

    /// <summary>Like "calibrated to size and tariff", or null.</summary>
    public string? Calibration { get; init; }

    /// <inheritdoc cref="StudyOptions.CensusError"/>
    public double CensusError { get; init; }

    /// <inheritdoc cref="StudyOptions.DomainTotalsUnknown"/>
    public bool DomainTotalsUnknown { get; init; }

    public DateTime End => Start + (Settings.Interval * Slots);

    public int Draws => Cases[0].Result.Draws;
}

/// <summary>One sample size, under one loss, for one domain.</summary>
/// <param name="SampleSize">n.</param>
/// <param name="DPi">Σ π(1 − π) over the population.</param>
/// <param name="Loss">As the user wrote it, or <see cref="NoLoss"/>.</param>
/// <param name="Domain">Like <c>tariff=ToU</c>, or <see cref="DomainDefinition.All"/>.</param>
/// <param name="Result">The measures.</param>
internal sealed record StudyCase(int SampleSize, double DPi, string Loss, string Domain, StudyResult Result)
{
    public const string NoLoss = "none";
}
