using StreamSurvey.Contracts;
using StreamSurvey.Ingest;
using StreamSurvey.Kafka;
using StreamSurvey.Readings;
using static System.FormattableString;

namespace StreamSurvey.Cli;

/// <summary>What Ingest makes of some of the feed's messages for one survey. It knows no broker.</summary>
internal sealed class FeedTally(
    Survey survey, string topic, IMessageFormat format, DateTimeOffset now, FleetTally fleet)
{
    private const int ReasonsShown = 3;

    private readonly IngestStage _stage = new([survey], topic, format);
    private readonly SampledReader _reader = new(survey.Roster);
    private readonly HashSet<int> _meters = [];
    private readonly Dictionary<string, (DeadLetter First, long Count)> _reasons = [];
    private Warning? _misread;
    private int _partitions;
    private long _messages;
    private long _sampled;
    private long _skipped;
    private long _rejected;

    public void Take(ReadOnlySpan<byte> payload, in Origin origin, ReadOnlySpan<byte> key)
    {
        _messages++;
        _partitions = Math.Max(_partitions, origin.Partition + 1);
        _stage.Take(payload, origin, now.ToUnixTimeSeconds(), key);
        if (_stage.IsFull)
        {
            Collect();
        }
    }

    public List<CheckFinding> Findings()
    {
        Collect();

        // A few bad messages are part of any feed. Where most are refused, the input settings do not fit it.
        var severity = _rejected > _sampled ? Severity.Risks : Severity.Warning;
        var rejections = _reasons.Values.OrderByDescending(reason => reason.Count).Take(ReasonsShown).Select(
            reason => new CheckFinding(
                severity,
                survey.Name,
                $"{UserText.Count(reason.Count, "reading")} would be rejected as {reason.First.Reason}, "
                + $"the first in partition {reason.First.Partition} at offset {reason.First.Offset}.",
                reason.First.Message));
        CheckFinding[] misread = _misread is null
            ? []
            : [new(Severity.Risks, survey.Name, "The feed would raise misreadFeed.", _misread.Message)];
        return [Coverage(), .. new[] { fleet.Finding() }.OfType<CheckFinding>(), .. misread, .. rejections];
    }

    private CheckFinding Coverage()
    {
        var percent = 100L * _meters.Count / survey.Roster.Count;
        var text = $"The feed's newest {UserText.Count(_messages, "message")} held {UserText.Number(_meters.Count)} of "
            + Invariant($"the {survey.Roster.Count:N0} sampled meters ({percent}%). ")
            + Invariant($"Readings: {_sampled:N0} sampled, {_skipped:N0} of other meters, {_rejected:N0} rejected.");
        const string remedy = "That is short of the quorum. If so few messages cannot hold the whole sample, "
            + "raise --messages. Otherwise check that the feed spells the meters' ids as the sample does.";
        return _meters.Count >= survey.QuorumMeters
            ? new(Severity.Ok, survey.Name, text)
            : new(Severity.Warning, survey.Name, text, _rejected > _sampled ? "" : remedy);
    }

    private void Collect()
    {
        var output = _stage.Flush(new FeedMark[_partitions], now);
        _sampled += output.Sampled;
        _skipped += output.Skipped;
        _rejected += output.Rejected;
        foreach (var (reason, added) in output.Reasons)
        {
            var (first, count) = _reasons.GetValueOrDefault(reason);
            _reasons[reason] = (first ?? output.Letters.First(letter => letter.Reason == reason), count + added);
        }

        foreach (var (_, record) in output.Records)
        {
            _reader.Read(record);
            fleet.Take(_reader, now);
            foreach (var sampled in _reader.Readings)
            {
                if (!sampled.Reading.IsObjection)
                {
                    _meters.Add(sampled.Reading.Meter);
                }
            }

            _misread = _reader.Warnings.FirstOrDefault(warning => warning.Code == MisreadFeed.Code);
        }
    }
}
