namespace StreamSurvey.Statistics;

/// <summary>
/// Fills missing readings with their <see cref="HistoryPredictor"/> predictions, and transfers to them the errors that
/// such predictions make on the meters that reported.
/// </summary>
internal sealed class HistoryFill(Panel panel, ICurves curves, EstimatorOptions options, RatioTransfer transfer)
{
    private const int EnoughDonors = 20;

    /// <summary>
    /// A group of so many missing meters may share a habit that their sizes do not show, as daily uploaders often do.
    /// Their own past then serves even with only so many donors.
    /// </summary>
    private const int SmallestGroup = 3;

    private readonly HistoryPredictor _predictor = new(panel, curves, options);

    /// <inheritdoc cref="HistoryPredictor.Invalidate"/>
    public void Invalidate(long slot) => _predictor.Invalidate(slot);

    /// <summary>Fills the missing meters that have a past, unless too few respondents have one too.</summary>
    /// <param name="slot">The slot. No later one is read.</param>
    /// <param name="values">The panel's values so far, with NaN for those still missing.</param>
    /// <param name="interpolated">The meters whose values are not readings.</param>
    /// <param name="closed">The meters that are not to be filled.</param>
    /// <returns>
    /// The allowances for strata with too few respondents, and for stale profiles, on the scale of the total.
    /// </returns>
    public (double Scarcity, double Drift) Fill(long slot, double[] values, List<int> interpolated, List<int> closed)
    {
        var donors = transfer.Donors;
        var isRecipient = transfer.IsRecipient;
        for (int k = 0; k < values.Length; k++)
        {
            donors[k] = values[k];
            isRecipient[k] = double.IsNaN(values[k]);
        }

        interpolated.ForEach(k => donors[k] = double.NaN);
        closed.ForEach(k => isRecipient[k] = false);
        if (!_predictor.Predict(slot, isRecipient))
        {
            return default;
        }

        bool isGroup = isRecipient.AsSpan().Count(true) >= SmallestGroup;
        Vectors.AddScaled(donors, _predictor.Predictions, -1);
        if (Vectors.CountFinite(donors) < (isGroup ? SmallestGroup : EnoughDonors))
        {
            return default;
        }

        for (int k = 0; k < values.Length; k++)
        {
            values[k] = isRecipient[k] ? _predictor.Predictions[k] : values[k];
        }

        transfer.Predictors = _predictor.Scales;
        transfer.TransferByClass(values, 0, values.Length, EnoughDonors);
        transfer.Predictors = panel.Predictors;
        return (Allowance(), options.Silence?.HabitsDifferAt(slot) == true ? Drift(slot, values) : 0);
    }

    private double Drift(long slot, double[] values)
    {
        using var rented = new Rented<int>(panel.Count);
        var ages = rented.Span;
        var lastProfiles = options.Silence!.LastProfilesAt(slot);
        for (int k = 0; k < ages.Length; k++)
        {
            ages[k] = lastProfiles.GetValueOrDefault(panel.Meters[k]).Days;
        }

        for (int day = options.HistoryDays; day > 0; day--)
        {
            var row = panel.Design.Read(curves, slot - ((long)day * options.SlotsPerDay));
            for (int k = 0; !row.IsEmpty && k < ages.Length; k++)
            {
                ages[k] = double.IsFinite(row[panel.Meters[k]]) ? day : ages[k];
            }
        }

        return ProfileDrift.Allowance(panel, transfer.IsRecipient, _predictor.Profiles, values, ages);
    }

    /// <summary>
    /// Other strata cannot show how a nearly silent one has left its habits, so it is taken to be off by half its usual
    /// load, less what its few respondents show.
    /// </summary>
    private double Allowance()
    {
        double allowance = 0;
        for (int h = 0; h < panel.StratumCount; h++)
        {
            if (transfer.ScarceDonors(h) is not { } donors)
            {
                continue;
            }

            for (int k = panel.StratumEdges[h]; k < panel.StratumEdges[h + 1]; k++)
            {
                if (transfer.IsRecipient[k])
                {
                    allowance += panel.Weights[k] * _predictor.Scales[k] / 2 / Math.Sqrt(1 + donors);
                }
            }
        }

        return allowance;
    }
}
