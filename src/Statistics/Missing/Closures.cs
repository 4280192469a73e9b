namespace StreamSurvey.Statistics;

/// <summary>
/// The meters whose supply has closed. Each is a known zero from then on, and says nothing of any other meter.
/// </summary>
internal sealed class Closures
{
    /// <summary>The closures by position in the design, and by position in the panel.</summary>
    private readonly List<(int Meter, long From)> _inDesign = [];
    private readonly List<(int Meter, long From)> _inPanel = [];
    private readonly List<int> _closed = [];
    private readonly SampleDesign _design;

    /// <param name="panel">The meters that are estimated.</param>
    /// <param name="closedFrom">As <see cref="WaveSample.ClosedFrom"/>.</param>
    /// <exception cref="ArgumentException">There is not an entry for each meter of the design.</exception>
    public Closures(Panel panel, long[]? closedFrom)
    {
        _design = panel.Design;
        if (closedFrom is null)
        {
            return;
        }

        if (closedFrom.Length != _design.SampleSize)
        {
            throw new ArgumentException($"ClosedFrom must have {_design.SampleSize} entries, one per meter.");
        }

        for (int meter = 0; meter < closedFrom.Length; meter++)
        {
            if (closedFrom[meter] != long.MaxValue)
            {
                _inDesign.Add((meter, closedFrom[meter]));
            }
        }

        for (int k = 0; k < panel.Count; k++)
        {
            if (closedFrom[panel.Meters[k]] != long.MaxValue)
            {
                _inPanel.Add((k, closedFrom[panel.Meters[k]]));
            }
        }
    }

    /// <summary>The panel's positions of the meters that are closed in a slot. Valid until the next call.</summary>
    public List<int> In(long slot)
    {
        _closed.Clear();
        foreach (var (k, from) in _inPanel)
        {
            if (from <= slot)
            {
                _closed.Add(k);
            }
        }

        return _closed;
    }

    /// <summary>The same curves, with every reading of a closed meter missing.</summary>
    public ICurves Hide(ICurves curves) => _inDesign.Count == 0 ? curves : new OpenCurves(this, curves);

    private sealed class OpenCurves(Closures closures, ICurves curves) : ICurves
    {
        /// <summary>Made only if a closed meter has a reading, which is rare.</summary>
        private double[]? _copy;

        public ReadOnlySpan<double> At(long slot)
        {
            var row = closures._design.Read(curves, slot);
            bool isCopied = false;
            foreach (var (meter, from) in closures._inDesign)
            {
                if (row.IsEmpty || slot < from || double.IsNaN(row[meter]))
                {
                    continue;
                }

                _copy ??= new double[row.Length];
                if (!isCopied)
                {
                    row.CopyTo(_copy);
                    isCopied = true;
                }

                _copy[meter] = double.NaN;
            }

            return isCopied ? _copy : row;
        }
    }
}
