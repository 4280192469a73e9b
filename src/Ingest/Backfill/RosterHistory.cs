using StreamSurvey.Contracts;
using StreamSurvey.Kafka;

namespace StreamSurvey.Ingest;

/// <summary>Tags a survey's roster, and compares it with the earlier rosters that other tags name.</summary>
internal sealed class RosterHistory
{
    private readonly Survey _survey;
    private readonly MeterSpan[][] _spans;
    private readonly List<MeterChange> _exchanges;

    /// <summary>The hashes of no wave, of the first, of the first two, and so on.</summary>
    private readonly List<uint> _waveHashes;

    /// <summary>The same for the exchanges.</summary>
    private readonly List<uint> _exchangeHashes;

    public RosterHistory(Survey survey)
    {
        _survey = survey;
        _spans = MeterSpans.Of(survey);
        _exchanges = [.. survey.Changes.Where(change => change.Replacement is not null)];
        _waveHashes = Chain(survey.Waves.Select(wave => $"{wave.From}/{string.Join('/', wave.Sample.Meters)}"));
        _exchangeHashes = Chain(_exchanges.Select(change => $"{change.From}/{change.Replacement}"));
        List = new(_spans);
        Tag = new(_waveHashes[^1], _exchangeHashes[^1], _exchanges.Count, survey.Waves[^1].From.Seconds)
        {
            Roster = List.Hash,
            Settings = Fingerprints.Of(survey),
        };
    }

    public RosterTag Tag { get; }

    public RosterList List { get; }

    /// <summary>For each meter of the roster, the time from which no wave needs its readings.</summary>
    public static UnixTime[] ReleaseTimes(Survey survey) =>
        Array.ConvertAll(MeterSpans.Of(survey), spans => spans.LastOrDefault().Until);

    /// <summary>What this roster lacks of a stretch of the feed.</summary>
    public Shortfall ShortfallOf(FeedStretch stretch, RosterLists? lists)
    {
        var earlier = stretch.Tag?.Roster switch
        {
            { } hash when hash == List.Hash => _spans.SelectMany(spans => spans),
            { } hash when lists?.Find(hash) is { } listed => listed,
            _ => Infer(stretch.Tag),
        };
        if (stretch.Since is { } since)
        {
            earlier = earlier.Select(span => span with { Until = UnixTime.Min(span.Until, new(since)) });
        }

        return new(_spans, earlier, MeterSpans.HistorySeconds(_survey));
    }

    private static List<uint> Chain(IEnumerable<string> entries)
    {
        List<uint> chain = [0];
        foreach (var entry in entries)
        {
            chain.Add(Placement.Hash($"{chain[^1]}/{entry}"));
        }

        return chain;
    }

    /// <summary>
    /// What a roster with no list is sure to have had: as many of today's first waves and first exchanges as its hashes
    /// prove. Release 1.1 wrote no lists. Release 1.0 wrote no tags, and knew only the first wave.
    /// </summary>
    private IEnumerable<MeterSpan> Infer(RosterTag? tag)
    {
        var waves = tag is null ? 1 : _waveHashes.IndexOf(tag.Waves);
        var exchanges = tag is null ? 0 : Math.Max(0, _exchangeHashes.IndexOf(tag.Replacements));
        if (waves < 1)
        {
            return [];
        }

        var earlier = _survey with
        {
            LaterWaves = [.. _survey.LaterWaves.Take(waves - 1)],
            Changes = _exchanges[..exchanges],
        };
        return MeterSpans.Of(earlier).SelectMany(spans => spans);
    }
}
