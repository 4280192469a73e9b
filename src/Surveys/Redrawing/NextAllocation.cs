using StreamSurvey.Contracts;

namespace StreamSurvey.Surveys;

/// <summary>Carries a stated allocation over to a new frame and sample size.</summary>
internal static class NextAllocation
{
    /// <summary>
    /// Shares n among the frame's strata as the last wave did, with at least two meters each and no more than it has.
    /// </summary>
    /// <param name="stated">The last wave's allocation.</param>
    /// <param name="strata">Each meter's stratum in the new frame.</param>
    /// <param name="n">The new sample size, or null to keep each stratum's.</param>
    public static Dictionary<string, int> Of(IReadOnlyDictionary<string, int> stated, string[] strata, int? n)
    {
        // A meter with no stratum is refused when the plan is made.
        var available = strata.Where(stratum => stratum.Length > 0).CountBy(stratum => stratum).ToDictionary();
        if (available.Keys.Except(stated.Keys).ToList() is [_, ..] added)
        {
            throw new InputException(
                $"The survey states each stratum's sample size, and has none for {UserText.Some(added)}. "
                + "Give every stratum's with --allocation.");
        }

        string[] names = [.. available.Keys.Order(StringComparer.Ordinal)];
        if (n is null)
        {
            return names.ToDictionary(name => name, name => Math.Min(Math.Max(2, stated[name]), available[name]));
        }

        var counts = names.ToDictionary(name => name, name => Math.Min(2, available[name]));
        var least = counts.Values.Sum();
        var most = Math.Min(available.Values.Sum(), Limits.SampleSize);
        if (n < least || n > most)
        {
            throw new InputException($"--n: these strata allow from {least} to {most} meters. Choose one of those.");
        }

        // Each further meter goes to the stratum that is furthest behind its share (Sainte-Laguë's method).
        var queue = new PriorityQueue<string, double>();
        void Offer(string name)
        {
            if (counts[name] < available[name])
            {
                queue.Enqueue(name, (counts[name] + 0.5) / stated[name]);
            }
        }

        Array.ForEach(names, Offer);
        for (var taken = least; taken < n; taken++)
        {
            var name = queue.Dequeue();
            counts[name]++;
            Offer(name);
        }

        return counts;
    }
}
