using StreamSurvey.Contracts;

namespace StreamSurvey.Results;

/// <summary>
/// Releases 1.0 and 1.1 stored the figures of domains so small that they show a household's readings.
/// </summary>
internal static class SmallDomains
{
    /// <summary>False if the domain has under <c>minMeters</c> sampled meters at that time, which is in UTC.</summary>
    public static bool MayShow(this Survey survey, string domain, DateTime time) =>
        !(survey.Waves.LastOrDefault(wave => wave.From <= UnixTime.Of(time)) ?? survey.Waves[0]).Domains
            .Any(part => part.Name == domain && part.Members.Length < survey.MinMeters);

    public static bool MayShow(this Survey survey, PeriodMessage row) =>
        survey.MayShow(row.Domain, row.Start) || survey.MayShow(row.Domain, row.End.AddSeconds(-1));
}
