using StreamSurvey.Contracts;

namespace StreamSurvey.Estimator;

/// <summary>Says what share of a slot's weight a reading carries. One thread.</summary>
internal sealed class SlotShares(Survey survey, Timeline timeline)
{
    private readonly Roster _roster = survey.Roster;
    private readonly Supplies _supplies = new(survey.Changes);

    /// <summary>By a wave's number and an id, its supply's part of the sum of 1 / π. Made when it is needed.</summary>
    private readonly Dictionary<int, Dictionary<string, double>> _byWave = [];

    public double Of(in Reading reading, Slot slot)
    {
        var term = timeline.At(slot);
        if (!_byWave.TryGetValue(term.Number, out var shares))
        {
            var sample = term.Wave.Sample;
            var total = sample.Probabilities.Sum(pi => 1 / pi);
            shares = _byWave[term.Number] = [];
            foreach (var (meter, pi) in sample.Meters.Zip(sample.Probabilities))
            {
                _supplies.IdsOf(meter).ToList().ForEach(id => shares[id] = 1 / pi / total);
            }
        }

        var part = reading.IsRegister ? 1 : Math.Min(1, reading.Seconds / survey.Interval.TotalSeconds);
        return part * shares.GetValueOrDefault(_roster[reading.Meter]);
    }
}
