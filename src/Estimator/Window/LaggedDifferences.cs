using System.Numerics.Tensors;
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

        TensorPrimitives.Subtract(now, earlier, _differences);
        return _differences;
    }
}
