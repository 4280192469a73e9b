using MathNet.Numerics.Statistics;

namespace StreamSurvey.Statistics;

/// <summary>Blanks a sample's readings in the pattern of a <see cref="ReadingLoss"/>. Thread-safe.</summary>
internal sealed class LossInjector
{
    /// <summary>The share of the meters that a loss by habit singles out, and the others' rate beside theirs.</summary>
    private const double NightUsers = 0.25, OthersRate = 1.0 / 7;

    private readonly ReadingLoss _loss;
    private readonly double[] _rates;

    /// <param name="loss">The pattern.</param>
    /// <param name="sizes">The size of each meter of the population.</param>
    /// <param name="window">Their readings, an array per slot.</param>
    /// <param name="slotsPerDay">How many slots make a day.</param>
    public LossInjector(ReadingLoss loss, IReadOnlyList<double> sizes, double[][] window, int slotsPerDay)
    {
        if (loss.Rate is not (>= 0 and < 1) || loss.SpanSlots < 1 || !Enum.IsDefined(loss.Kind))
        {
            throw new ArgumentException(
                "A loss needs a rate from 0 up to but not including 1, and a span of at least one slot.");
        }

        _loss = loss;
        _rates = loss.Kind switch
        {
            LossKind.OutagesBySize => [.. sizes.Ranks().Select(rank => loss.Rate * (rank - 0.5) / sizes.Count)],
            LossKind.ByHabit => Array.ConvertAll(
                NightShares(window, slotsPerDay).Ranks(),
                rank => rank > (1 - NightUsers) * sizes.Count ? loss.Rate : loss.Rate * OthersRate),
            _ => [.. sizes.Select(_ => loss.Rate)],
        };
    }

    /// <summary>Whether only the window's last span is lost, and so nothing of the history before the window.</summary>
    public bool IsAtEnd => _loss.Kind is LossKind.Newest or LossKind.ByHabit;

    /// <param name="slots">An array per slot, with a value per sampled meter.</param>
    /// <param name="sample">Those meters' indices in the population.</param>
    /// <param name="random">Decides the losses.</param>
    public void Apply(double[][] slots, int[] sample, RandomStream random)
    {
        var span = _loss.Kind == LossKind.Readings ? 1 : Math.Min(_loss.SpanSlots, slots.Length);
        for (var start = IsAtEnd ? slots.Length - span : 0; start < slots.Length; start += span)
        {
            var outage = slots.AsSpan(start, Math.Min(span, slots.Length - start));
            for (var k = 0; k < sample.Length; k++)
            {
                if (random.NextDouble() < _rates[sample[k]])
                {
                    foreach (var slot in outage)
                    {
                        slot[k] = double.NaN;
                    }
                }
            }
        }
    }

    /// <summary>
    /// Each meter's use by night over its whole use. The lost span is left out if that leaves a day, so that the loss
    /// follows a meter's habit and not the lost readings themselves.
    /// </summary>
    private double[] NightShares(double[][] window, int slotsPerDay)
    {
        int slots = window.Length - _loss.SpanSlots >= slotsPerDay ? window.Length - _loss.SpanSlots : window.Length;
        var night = new double[window[0].Length];
        var whole = new double[night.Length];
        for (int t = 0; t < slots; t++)
        {
            int ofDay = (((t - _loss.Midnight) % slotsPerDay) + slotsPerDay) % slotsPerDay;
            for (int k = 0; k < night.Length; k++)
            {
                night[k] += 4 * ofDay < slotsPerDay ? Math.Abs(window[t][k]) : 0;
                whole[k] += Math.Abs(window[t][k]);
            }
        }

        return [.. night.Zip(whole, (part, all) => all > 0 ? part / all : 0)];
    }
}
