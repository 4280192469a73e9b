namespace StreamSurvey.Statistics;

/// <summary>
/// Finds outages and the like in the weeks in which a run is still learning, and so cannot tell them by its forecasts.
/// A load is stray if it is far from its time's median over a week, and from the weeks before and after it too. So a
/// weekend never is.
/// </summary>
internal sealed class StrayLoads
{
    /// <summary>How many times the median distance from the median. That is about four standard deviations.</summary>
    private const double Distances = 7;

    /// <summary>About 15%, so that a very regular load has no strays by a trifle.</summary>
    private const double LeastReach = 0.15;

    private readonly Func<long, double> _loadAt;
    private readonly ILocalCalendar _calendar;
    private readonly long _first;
    private readonly long _knownUntil;
    private readonly int _week;
    private readonly double _reach;

    /// <param name="loadAt">Gives each slot's load on the <see cref="LoadScale"/>, or NaN.</param>
    /// <param name="calendar">The local clock.</param>
    /// <param name="first">The first slot with a load.</param>
    /// <param name="knownUntil">It looks ahead no further than this, which is a week or more after that slot.</param>
    public StrayLoads(Func<long, double> loadAt, ILocalCalendar calendar, long first, long knownUntil)
    {
        (_loadAt, _calendar, _first, _knownUntil) = (loadAt, calendar, first, knownUntil);
        _week = 7 * calendar.SlotsPerDay;
        double[] distances = [.. Enumerable.Range(0, _week).Select(at => Math.Abs(FromMedian(first + at)))];
        _reach = Math.Max(LeastReach, Distances * Average.Or(Median(distances), 0));
    }

    public bool Contains(long slot)
    {
        double distance = Average.Or(FromMedian(slot), 0);
        if (Math.Abs(distance) <= _reach)
        {
            return false;
        }

        double before = slot - _week < _first ? double.NaN : _loadAt(_calendar.DaysBefore(slot, 7));
        double after = slot + _week >= _knownUntil ? double.NaN : _loadAt(slot + _week);
        double[] others = Array.FindAll([before, after], double.IsFinite);
        return others.Length > 0 && others.All(other => Math.Sign(distance) * (_loadAt(slot) - other) > _reach);
    }

    /// <summary>Of the values that are not NaN, which it sorts. NaN if there are none.</summary>
    private static double Median(Span<double> values)
    {
        values.Sort();
        var known = values[values.Count(double.NaN)..];
        return known.IsEmpty ? double.NaN : known[known.Length / 2];
    }

    /// <summary>The week is the one that ends with the slot, or else the first.</summary>
    private double FromMedian(long slot)
    {
        int day = _calendar.SlotsPerDay;
        long last = slot + (Math.Max(0, _first + _week - 1 - slot) / day * day);
        Span<double> loads = stackalloc double[7];
        for (int days = 0; days < loads.Length; days++)
        {
            long then = _calendar.DaysBefore(last, days);
            loads[days] = then < _first ? double.NaN : _loadAt(then);
        }

        return _loadAt(slot) - Median(loads);
    }
}
