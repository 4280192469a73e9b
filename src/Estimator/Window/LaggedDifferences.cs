using StreamSurvey.Statistics;

namespace StreamSurvey.Estimator;

/// <summary>Each meter's Y(t) − Y(t − lag); missing where either reading is.</summary>
internal sealed class LaggedDifferences(ReadingLedger ledger, int meters, int lag) : ICurves
{
    private readonly double[] _differences = new double[meters];

    public ReadOnlySpan<double> At(long slot)
    {
        var now = ledger.At(slot);
        var earlier = ledger.At(slot - lag);
        if (now.IsEmpty || earlier.IsEmpty)
        {
            return [];
        }

        for (var meter = 0; meter < _differences.Length; meter++)
        {
            _differences[meter] = now[meter] - earlier[meter];
        }

        return _differences;
    }
}
