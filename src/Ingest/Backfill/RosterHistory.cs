using StreamSurvey.Contracts;
using StreamSurvey.Kafka;

namespace StreamSurvey.Ingest;

/// <summary>
/// How a survey's roster grew: wave by wave, and exchange by exchange. From the tag of an earlier roster, it tells
/// which readings that one would have passed over.
/// </summary>
internal sealed class RosterHistory
{
    /// <summary>
    /// For each wave, the hash of the waves up to it, and the time from which the next one needs readings.
    /// </summary>
    private readonly List<(uint Hash, UnixTime NextNeeds)> _waves;

    /// <summary>The same for the exchanges, starting with none.</summary>
    private readonly List<(uint Hash, UnixTime NextNeeds)> _replacements;
    private readonly bool _isPlain;

    public RosterHistory(Survey survey)
    {
        var history = (long)(survey.HistorySlots * survey.Interval).TotalSeconds + ReachOf(survey);
        var exchanges = survey.Changes.Where(change => change.Replacement is not null).ToList();
        _waves = Chain(survey.Waves.Select(wave => (
            $"{wave.From}/{string.Join('/', wave.Sample.Meters)}", UnixTime.Max(UnixTime.Epoch, wave.From - history))));
        _replacements = Chain(exchanges.Select(change => ($"{change.From}/{change.Replacement}", change.From)));
        _isPlain = survey.LaterWaves.Count + exchanges.Count == 0;
        Tag = new(_waves[^1].Hash, _replacements[^1].Hash, exchanges.Count, survey.Waves[^1].From.Seconds);
    }

    public RosterTag Tag { get; }

    /// <summary>For each meter of the roster, the time from which no wave needs its readings.</summary>
    public static UnixTime[] ReleaseTimes(Survey survey)
    {
        var waves = survey.Waves;
        var supplies = new Supplies(survey.Changes);
        var margin = (long)survey.MaxGap.TotalSeconds + ReachOf(survey);
        var releases = new Dictionary<string, UnixTime>();
        foreach (var (index, wave) in waves.Index())
        {
            var release = index + 1 < waves.Count ? waves[index + 1].From + margin : UnixTime.MaxValue;
            foreach (var meter in wave.Sample.Meters)
            {
                releases[supplies.FirstIdOf(meter)] = release;
            }
        }

        return Array.ConvertAll(survey.Roster.Ids, id => releases.GetValueOrDefault(supplies.FirstIdOf(id)));
    }

    /// <summary>
    /// The time from which an earlier roster may have passed over readings that are needed. Null if it cannot have.
    /// </summary>
    /// <param name="earlier">Its tag, or null if release 1.0 wrote the record.</param>
    public UnixTime? MissedSince(RosterTag? earlier)
    {
        if (earlier is null)
        {
            return _isPlain ? null : UnixTime.Min(_waves[1].NextNeeds, _replacements[0].NextNeeds);
        }

        // A roster that is ahead of this one had all of its meters, but for those that its last wave released.
        var forWaves = earlier.LastWave > Tag.LastWave ? new(earlier.LastWave) : NeedsAfter(_waves, earlier.Waves);
        var forExchanges = earlier.Exchanges > Tag.Exchanges
            ? UnixTime.MaxValue
            : NeedsAfter(_replacements, earlier.Replacements);
        var since = UnixTime.Min(forWaves, forExchanges);
        return since == UnixTime.MaxValue ? null : since;
    }

    private static int ReachOf(Survey survey) =>
        survey.Input.Cumulative ? Limits.RegisterReachSeconds : 0;

    /// <summary>A hash that is none of the chain's means an edit in place, which may concern any time.</summary>
    private static UnixTime NeedsAfter(List<(uint Hash, UnixTime NextNeeds)> chain, uint hash) =>
        chain.FindIndex(link => link.Hash == hash) is >= 0 and var index ? chain[index].NextNeeds : UnixTime.Epoch;

    /// <summary>
    /// A link for each prefix of the entries, the empty one too, with the earliest time that the rest need.
    /// </summary>
    private static List<(uint Hash, UnixTime NextNeeds)> Chain(IEnumerable<(string Text, UnixTime Needs)> entries)
    {
        List<(uint Hash, UnixTime NextNeeds)> chain = [(0, UnixTime.MaxValue)];
        foreach (var (text, needs) in entries)
        {
            chain[^1] = (chain[^1].Hash, needs);
            chain.Add((Placement.Hash($"{chain[^1].Hash}/{text}"), UnixTime.MaxValue));
        }

        for (var index = chain.Count - 2; index >= 0; index--)
        {
            chain[index] = (chain[index].Hash, UnixTime.Min(chain[index].NextNeeds, chain[index + 1].NextNeeds));
        }

        return chain;
    }
}
