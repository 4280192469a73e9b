using StreamSurvey.Contracts;

namespace StreamSurvey.Reports;

/// <summary>The readings of a view on which the page, the API and the metrics must agree.</summary>
internal static class ViewExtensions
{
    extension(SurveyView view)
    {
        /// <summary>
        /// A domain's population in each wave. Calibration changes an estimated count, and the band has that of the
        /// wave in force, to the nearest meter.
        /// </summary>
        public IEnumerable<DomainPopulation> PopulationsOf(string domain)
        {
            var band = view.FindDomain(domain)?.Band;
            var inForce = band?.Waves is [.., var newest] ? newest.Wave : 1;
            return view.Populations.Where(each => each.Domain == domain).Select(each =>
                each.IsEstimated && each.Wave == inForce && band?.PopulationSize is > 0 and var counted
                && Math.Abs(counted - each.Meters) > 0.5
                    ? each with { Meters = counted }
                    : each);
        }

        public DomainView? FindDomain(string name) =>
            view.Domains.FirstOrDefault(domain => domain.Band.Domain == name);
    }

    extension(SurveyState state)
    {
        /// <summary>The state's name in JSON and in metrics.</summary>
        public string Label => state.ToString().ToLowerInvariant();
    }

    /// <summary>The start of the slot at an index of the band's arrays, in UTC.</summary>
    public static DateTime TimeAt(this BandMessage band, int index) =>
        band.Start.AddTicks(TimeSpan.TicksPerSecond * band.IntervalSeconds * index);
}
