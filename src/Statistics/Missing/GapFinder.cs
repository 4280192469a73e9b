using System.Runtime.CompilerServices;

namespace StreamSurvey.Statistics;

/// <summary>
/// Interpolates the short gaps that cross one slot, and measures the error of doing so on the meters that did report.
/// </summary>
internal sealed class GapFinder(Panel panel, ICurves curves, int maxGap)
{
    private readonly List<int> _found = [];

    // For each meter: how many slots away the readings on either side lie (0 for none), and their values.
    private readonly int[] _back = new int[panel.Count];
    private readonly int[] _ahead = new int[panel.Count];
    private readonly double[] _before = new double[panel.Count];
    private readonly double[] _after = new double[panel.Count];

    /// <summary>The meters whose gap the last search could bridge, in the panel's order.</summary>
    public List<int> Found => _found;

    /// <summary>The straight line's value at the slot.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double ValueOf(int k) => _before[k] + ((_after[k] - _before[k]) * _back[k] / (_back[k] + _ahead[k]));

    /// <summary>How far the meter moved across its gap.</summary>
    public double StepOf(int k) => Math.Abs(_after[k] - _before[k]);

    /// <summary>
    /// Finds the meters that miss a slot in a gap of at most the longest allowed. Reads no slot at or after
    /// <paramref name="end"/>.
    /// </summary>
    public void Search(long slot, long end)
    {
        _found.Clear();
        var row = panel.Design.Read(curves, slot);
        for (int k = 0; k < panel.Count; k++)
        {
            if (row.IsEmpty || !double.IsFinite(row[panel.Meters[k]]))
            {
                _found.Add(k);
                _back[k] = _ahead[k] = 0;
            }
        }

        FindNearest(slot, 1, (int)Math.Min(maxGap, end - 1 - slot), _ahead, _after);
        FindNearest(slot, -1, maxGap, _back, _before);
        int kept = 0;
        for (int i = 0; i < _found.Count; i++)
        {
            int k = _found[i];
            if (_back[k] > 0 && _ahead[k] > 0 && _back[k] + _ahead[k] - 1 <= maxGap)
            {
                _found[kept++] = k;
            }
        }

        _found.RemoveRange(kept, _found.Count - kept);
    }

    /// <summary>
    /// Gives each meter with a reading the shape of a gap found near it in the panel, and sets its error to its reading
    /// less what interpolation over that gap would have made of it. The error is NaN for every other meter.
    /// </summary>
    public void CrossValidate(long slot, ReadOnlySpan<double> readings, Span<double> errors)
    {
        int next = 0;
        int nearestGap = _found[0];
        int furthestBack = 0;
        int furthestAhead = 0;
        for (int k = 0; k < readings.Length; k++)
        {
            if (next < _found.Count && _found[next] == k)
            {
                nearestGap = _found[next++];
                furthestBack = Math.Max(furthestBack, _back[k]);
                furthestAhead = Math.Max(furthestAhead, _ahead[k]);
            }

            _back[k] = _back[nearestGap];
            _ahead[k] = _ahead[nearestGap];
        }

        ReadAtDistances(slot, -1, furthestBack, _back, _before);
        ReadAtDistances(slot, 1, furthestAhead, _ahead, _after);
        for (int k = 0; k < readings.Length; k++)
        {
            double error = readings[k] - ValueOf(k);
            errors[k] = double.IsFinite(error) ? error : double.NaN;
        }
    }

    /// <summary>Finds each missing meter's nearest reading in one direction, up to so many slots away.</summary>
    private void FindNearest(long slot, int direction, int reach, int[] distances, double[] values)
    {
        int unfound = _found.Count;
        for (int distance = 1; distance <= reach && unfound > 0; distance++)
        {
            var row = panel.Design.Read(curves, slot + (direction * distance));
            for (int i = 0; !row.IsEmpty && i < _found.Count; i++)
            {
                int k = _found[i];
                if (distances[k] == 0 && double.IsFinite(row[panel.Meters[k]]))
                {
                    distances[k] = distance;
                    values[k] = row[panel.Meters[k]];
                    unfound--;
                }
            }
        }
    }

    /// <summary>Reads each meter's value at its given distance in one direction.</summary>
    private void ReadAtDistances(long slot, int direction, int reach, int[] distances, double[] values)
    {
        for (int distance = 1; distance <= reach; distance++)
        {
            var row = panel.Design.Read(curves, slot + (direction * distance));
            for (int k = 0; k < distances.Length; k++)
            {
                if (distances[k] == distance)
                {
                    values[k] = row.IsEmpty ? double.NaN : row[panel.Meters[k]];
                }
            }
        }
    }
}
