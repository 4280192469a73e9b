namespace StreamSurvey.Statistics;

/// <summary>A departure from the pattern that is under way. Figures are on the <see cref="LoadScale"/>.</summary>
/// <param name="Start">Its first slot.</param>
/// <param name="Sign">1 for a rise, and −1 for a drop.</param>
/// <param name="Level">The deviation from the pattern that would be expected without it.</param>
/// <param name="Size">How far the load has lately been from that level, in the anomaly's direction.</param>
/// <param name="Last">How far it was from that level in the last slot.</param>
/// <param name="Calm">The evidence that it is over. A step at the expected load adds 1.</param>
internal sealed record Anomaly(long Start, int Sign, double Level, double Size, double Last, double Calm = 0)
{
    /// <summary>The share of the level from before the anomaly that is still expected a step later.</summary>
    private const double LevelKept = 0.98;

    /// <summary>The weight of the newest step in the size.</summary>
    private const double SizeWeight = 0.25;

    /// <summary>A load within this many usual errors counts as back, however small the anomaly has become.</summary>
    private const double BackWithin = 1.2;

    /// <summary>The calm that ends an anomaly grows with its age, from the least to the most.</summary>
    private const double LeastCalm = 1.2;
    private const double MostCalm = 3;
    private const double StepsPerCalm = 12;

    /// <summary>
    /// A leap back by this share of the size, and by this many usual errors, ends an anomaly at once.
    /// </summary>
    private const double LeapShare = 0.75;
    private const double LeapErrors = 4;

    /// <summary>The anomaly after one more slot, or null if it is over. The test is a cumulative sum.</summary>
    /// <param name="slot">The slot.</param>
    /// <param name="forecast">Its load beside the pattern.</param>
    /// <param name="step">The slots in a step.</param>
    /// <param name="responseRate">A slot that awaits readings counts for this much.</param>
    public Anomaly? After(long slot, SlotForecast forecast, int step, double responseRate)
    {
        double departure = Sign * (forecast.Deviation - Level);
        double leap = Last - departure;
        if (leap >= LeapShare * Math.Max(Size, Last) && leap >= LeapErrors * forecast.Sudden.UsualError)
        {
            return null;
        }

        double halfway = Math.Max(Size / 2, BackWithin * Average.Or(forecast.Slow.UsualError, 0));
        double evidence = Math.Min(2, 1 - (departure / halfway));
        double calm = Math.Max(0, Calm + (responseRate * evidence / step));
        double needed = Math.Min(MostCalm, LeastCalm + ((slot - Start) / (StepsPerCalm * step)));
        return calm >= needed ? null : this with
        {
            Level = Level * Math.Pow(LevelKept, 1.0 / step),
            Size = departure > halfway ? Size + ((departure - Size) * SizeWeight / step) : Size,
            Last = departure,
            Calm = calm,
        };
    }
}
