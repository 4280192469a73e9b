using MathNet.Numerics.Statistics;

namespace StreamSurvey.Statistics;

/// <summary>Blanks a sample's readings in the pattern of a <see cref="ReadingLoss"/>. Thread-safe.</summary>
internal sealed class LossInjector
{
    private readonly ReadingLoss _loss;
    private readonly double[] _rates;

    public LossInjector(ReadingLoss loss, IReadOnlyList<double> sizes)
    {
        if (loss.Rate is not (>= 0 and < 1) || loss.SpanSlots < 1 || !Enum.IsDefined(loss.Kind))
        {
            throw new ArgumentException(
                "A loss needs a rate from 0 up to but not including 1, and a span of at least one slot.");
        }

        _loss = loss;
        _rates = loss.Kind == LossKind.OutagesBySize
            ? [.. sizes.Ranks().Select(rank => loss.Rate * (rank - 0.5) / sizes.Count)]
            : [.. sizes.Select(_ => loss.Rate)];
    }

    /// <param name="slots">An array per slot, with a value per sampled meter.</param>
    /// <param name="sample">Those meters' indices in the population.</param>
    /// <param name="random">Decides the losses.</param>
    public void Apply(double[][] slots, int[] sample, RandomStream random)
    {
        var span = _loss.Kind == LossKind.Readings ? 1 : Math.Min(_loss.SpanSlots, slots.Length);
        for (var start = _loss.Kind == LossKind.Newest ? slots.Length - span : 0; start < slots.Length; start += span)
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
}
