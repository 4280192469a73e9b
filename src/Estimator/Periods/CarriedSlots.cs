using MathNet.Numerics.Distributions;
using StreamSurvey.Contracts;
using StreamSurvey.Statistics;

namespace StreamSurvey.Estimator;

/// <summary>
/// A period's slots that an earlier run made final, with values that the estimator does not give now. They have no
/// residuals, so their errors are taken to be perfectly correlated with each other and with the rest, which is safe.
/// </summary>
internal sealed class CarriedSlots(SurveySettings survey)
{
    private readonly double _cutoff = Normal.InvCDF(0, 1, (1 + survey.Confidence) / 2);
    private double _mean;
    private double _error;

    /// <summary>Their load at stake in a blackout, as this run finds it.</summary>
    private double _atStake;

    /// <summary>Their kWh over the population, with the last one's meters. NaN if any slot's is unknown.</summary>
    private SlotTotal _total;

    public int Count { get; private set; }

    /// <param name="load">A slot's final value.</param>
    /// <param name="row">Its final row, if that is stored.</param>
    /// <param name="wave">The wave in force there, if the estimator holds it.</param>
    /// <param name="atStake">Its <see cref="SlotFit.AtStake"/>.</param>
    public void Add(SlotLoad load, SlotMessage? row, Statistics.Wave? wave, double atStake)
    {
        var total = TotalOf(row) ?? TotalOf(load, wave, atStake) ?? new(double.NaN, double.NaN, double.NaN, double.NaN);
        _total = total with
        {
            Estimate = _total.Estimate + total.Estimate,
            Lower = _total.Lower + total.Lower,
            Upper = _total.Upper + total.Upper,
        };
        _mean += load.Mean;
        _error += load.StandardError;
        _atStake += atStake;
        Count++;
    }

    /// <summary>Adds these slots to the sum per meter of the period's others, if it has any.</summary>
    public IntervalEstimate AddTo(IntervalEstimate? others) => new(
        (others?.Estimate ?? 0) + _mean,
        (others?.StandardError ?? 0) + _error,
        (others?.Lower ?? 0) + Cutoffs.Origin(_mean, _atStake, BandSide.Lower) - (_cutoff * _error),
        (others?.Upper ?? 0) + Cutoffs.Origin(_mean, _atStake, BandSide.Upper) + (_cutoff * _error));

    /// <summary>The same for the sum over the population. Null if that of one of these slots is unknown.</summary>
    public SlotTotal? AddTo(SlotTotal? others) => double.IsNaN(_total.Estimate) ? null : new(
        others?.Meters ?? _total.Meters,
        (others?.Estimate ?? 0) + _total.Estimate,
        (others?.Lower ?? 0) + _total.Lower,
        (others?.Upper ?? 0) + _total.Upper);

    /// <summary>A row has the population that it was published for, which the survey may since have changed.</summary>
    private SlotTotal? TotalOf(SlotMessage? row)
    {
        var kwh = survey.Grid.KwhPerMegawatt;
        return row is { PopulationSize: { } meters, Mw: { } load, LowerMw: { } lower, UpperMw: { } upper }
            ? new(meters, kwh * load, kwh * lower, kwh * upper)
            : null;
    }

    /// <summary>Release 1.1 stored no totals. The errors of the mean and of the number of meters simply add.</summary>
    private SlotTotal? TotalOf(SlotLoad load, Statistics.Wave? wave, double atStake)
    {
        if (wave is not { Target.Size: > 0 and var meters })
        {
            return null;
        }

        var countError = wave.CountResiduals is { } residuals ? Math.Sqrt(Vectors.Dot(residuals, residuals)) : 0;
        var reach = _cutoff * ((meters * load.StandardError) + (Math.Abs(load.Mean) * countError));
        return new(
            meters,
            meters * load.Mean,
            (meters * Cutoffs.Origin(load.Mean, atStake, BandSide.Lower)) - reach,
            (meters * Cutoffs.Origin(load.Mean, atStake, BandSide.Upper)) + reach);
    }
}
