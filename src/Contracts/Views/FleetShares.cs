namespace StreamSurvey.Contracts;

/// <summary>How a sample's meters send their readings. The shares are of those that have been heard.</summary>
/// <param name="Heard">How many meters that is.</param>
/// <param name="Prompt">Those whose readings come within <c>maxGap</c>.</param>
/// <param name="Daily">Those whose readings wait for half a day or more.</param>
/// <param name="Slow">Those in between.</param>
/// <param name="DelayHours">How long a slot waits for 95% of the meters that are not prompt. 0 if all are.</param>
internal sealed record FleetShares(int Heard, double Prompt, double Daily, double Slow, double DelayHours)
{
    /// <summary>Null if no meter has been heard.</summary>
    /// <param name="delays">Each heard meter's usual delay, in slots.</param>
    /// <param name="survey">The survey.</param>
    public static FleetShares? Of(ReadOnlySpan<int> delays, SurveySettings survey)
    {
        var (settling, halfDay) = (survey.SettlingSlots, survey.SlotsPerDay / 2);
        var late = new List<int>();
        foreach (var delay in delays)
        {
            if (delay > settling)
            {
                late.Add(delay);
            }
        }

        late.Sort();
        double heard = delays.Length;
        var daily = late.Count(delay => delay >= halfDay);
        var hours = late.Count == 0 ? 0 : late[(late.Count - 1) * 95 / 100] * survey.Interval.TotalHours;
        return delays.IsEmpty
            ? null
            : new(delays.Length, 1 - (late.Count / heard), daily / heard, (late.Count - daily) / heard, hours);
    }
}
