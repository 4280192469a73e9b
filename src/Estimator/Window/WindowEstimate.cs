using StreamSurvey.Contracts;
using StreamSurvey.Statistics;

namespace StreamSurvey.Estimator;

/// <summary>Everything that is published of one window. Immutable, so another thread may read it.</summary>
/// <param name="End">The slot after the window's last.</param>
/// <param name="Domains"><c>all</c> first.</param>
/// <param name="Warnings">About the input and the samples, for every domain.</param>
/// <param name="Waves">The waves in force in the window, in time order.</param>
/// <param name="Panel">The state of the last of them.</param>
internal sealed record WindowEstimate(
    Slot End,
    IReadOnlyList<DomainEstimate> Domains,
    IReadOnlyList<Warning> Warnings,
    IReadOnlyList<WaveTerm> Waves,
    PanelHealth Panel)
{
    /// <summary>Why the newest slot is misread, with the setting that settles it. Null if it is not.</summary>
    public string? Misread { get; init; }

    /// <summary>The slot after the window's last misread one. It lies before the window if there is none.</summary>
    public Slot MisreadUntil { get; init; }

    /// <summary>Null if the newest slot has none.</summary>
    public BlackoutReport? Blackout { get; init; }

    /// <summary>The wave in force in one of the window's slots.</summary>
    public WaveTerm WaveAt(Slot slot) => Waves.Last(wave => wave.InForce.Start <= slot);
}

/// <param name="Name">The domain.</param>
/// <param name="Band">Its mean curve and band.</param>
/// <param name="ResponseRate">
/// For each of the band's slots, the share of its meters with a reading of their own.
/// </param>
/// <param name="LastWeek">The mean seven local days before each of the band's slots; NaN where unknown.</param>
/// <param name="Changes">The band of the paired change, by lag in slots, for the lags that an alert watches.</param>
internal sealed record DomainEstimate(
    string Name,
    BandEstimate Band,
    IReadOnlyList<double> ResponseRate,
    IReadOnlyList<double> LastWeek,
    IReadOnlyDictionary<int, BandEstimate> Changes)
{
    /// <summary>
    /// For each threshold of the anomaly rules that watch it, the verdict on each of the band's slots.
    /// </summary>
    public required IReadOnlyDictionary<double, SlotVerdict[]> Verdicts { get; init; }

    public DueReadings Due { get; init; }

    public DomainQuiet Quiet { get; init; } = DomainQuiet.None;

    /// <summary>The true mean of each of the band's slots, or NaN. Null if none has one.</summary>
    public double[]? Census { get; init; }

    /// <summary>Likewise, the user's forecast.</summary>
    public double[]? Forecast { get; init; }

    /// <summary>The periods that reach into the window, and have an estimate.</summary>
    public required IReadOnlyList<PeriodEstimate> Periods { get; init; }
}
