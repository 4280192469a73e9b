using StreamSurvey.Contracts;
using StreamSurvey.Statistics;

namespace StreamSurvey.Estimator;

/// <summary>Each of a wave's meters' Y(t) − Y(t − lag); missing where either reading is.</summary>
internal sealed class LaggedDifferences(WaveLedger ledger, Lag lag) : ICurves
{
    private readonly double[] _differences = new double[ledger.Members.Count];

    public ReadOnlySpan<double> At(long slot)
    {
        var now = ledger.Judge.At(slot);
        var earlier = ledger.Judge.At(lag.Before(new(slot)).Number);
        if (now.IsEmpty || earlier.IsEmpty)
        {
            return [];
        }

        now.CopyTo(_differences);
        Vectors.AddScaled(_differences, earlier, -1);

        // A supply that closed within the lag has fallen to zero. After that, the estimator knows it as closed.
        foreach (var (meter, closedFrom) in ledger.Members.Closures)
        {
            _differences[meter] = new Slot(slot) >= closedFrom ? -earlier[meter] : _differences[meter];
        }

        return _differences;
    }
}
