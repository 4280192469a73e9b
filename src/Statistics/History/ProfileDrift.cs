namespace StreamSurvey.Statistics;

/// <summary>
/// Allows for what no respondent can show of missing meters with habits of their own. They follow the weather in their
/// own way, so their profiles go stale, and they may not share the respondents' departure of the day.
/// </summary>
internal static class ProfileDrift
{
    /// <summary>The standard error after one day, as a share of the filled load. It grows as a random walk's.</summary>
    private const double DailyShare = 0.03;

    /// <summary>The standard error of the departure that was transferred, as a share of it.</summary>
    private const double DepartureShare = 0.7;

    /// <summary>The allowance on the scale of the total.</summary>
    /// <param name="panel">The meters.</param>
    /// <param name="isFilled">Those that were filled from their profiles.</param>
    /// <param name="profiles">The profiles.</param>
    /// <param name="values">The filled values.</param>
    /// <param name="ages">How many days old each profile's last reading is.</param>
    public static double Allowance(
        Panel panel, bool[] isFilled, double[] profiles, double[] values, ReadOnlySpan<int> ages)
    {
        double drift = 0;
        double departure = 0;
        for (int k = 0; k < isFilled.Length; k++)
        {
            if (isFilled[k])
            {
                drift += panel.Weights[k] * Math.Abs(values[k]) * Math.Sqrt(ages[k]);
                departure += panel.Weights[k] * (values[k] - profiles[k]);
            }
        }

        return double.Hypot(DailyShare * drift, DepartureShare * departure);
    }
}
