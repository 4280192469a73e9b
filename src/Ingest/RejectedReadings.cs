using StreamSurvey.Contracts;
using StreamSurvey.Readings;

namespace StreamSurvey.Ingest;

/// <summary>
/// Words the dead letters between two flushes, and counts them by reason. Only a sampled meter's text is copied. Any
/// other record may be that of a customer who has no part in a survey, so its letter gives just its place and its
/// field names, and only the first few such letters in a minute are written.
/// </summary>
internal sealed class RejectedReadings(string feedTopic)
{
    /// <summary>For each reason, so that a flood of one hides no other.</summary>
    public const int UnsampledPerMinute = 100;

    private readonly Dictionary<string, int> _unsampledThisMinute = [];
    private long _minute;

    public List<DeadLetter> Letters { get; private set; } = [];

    /// <summary>Those that were written, and those that were not.</summary>
    public Dictionary<string, long> Counts { get; private set; } = [];

    /// <param name="rejection">What the decoder said.</param>
    /// <param name="survey">The name of the survey, where the fault is its alone.</param>
    /// <param name="payload">The whole Kafka value.</param>
    /// <param name="origin">The record's place.</param>
    /// <param name="nowUnixSeconds">The present.</param>
    public void Add(
        in Rejection rejection, string? survey, ReadOnlySpan<byte> payload, in Origin origin, long nowUnixSeconds)
    {
        Count(rejection.Reason);
        if (!rejection.IsSampled && !HasRoomFor(rejection.Reason, nowUnixSeconds))
        {
            return;
        }

        var letter = new DeadLetter
        {
            Reason = rejection.Reason,
            Message = rejection.Message,
            Topic = feedTopic,
            Partition = origin.Partition,
            Offset = origin.Offset,
            Element = rejection.Element,
            Survey = survey,
        };
        var json = rejection.Restated ?? payload[rejection.Bytes];
        if (rejection.IsSampled)
        {
            Letters.Add(letter.Carrying(rejection.Element is null ? payload : json));
        }
        else
        {
            var fields = json.Length <= Limits.MessageBytes ? SafeNames.Describe(json) : null;
            Letters.Add(fields is null ? letter : letter with { Message = $"{letter.Message} {fields}" });
        }
    }

    /// <summary>Takes a batch that the client cannot unpack.</summary>
    public void Add(FeedGap batch, string message)
    {
        const string Reason = "unreadableBatch";
        Count(Reason);
        Letters.Add(new()
        {
            Reason = Reason,
            Message = message,
            Topic = feedTopic,
            Partition = batch.Partition,
            Offset = batch.From,
        });
    }

    /// <summary>Begins new collections, and leaves the old ones to the flush that took them.</summary>
    public void Reset() => (Letters, Counts) = ([], []);

    private void Count(string reason) => Counts[reason] = Counts.GetValueOrDefault(reason) + 1;

    private bool HasRoomFor(string reason, long nowUnixSeconds)
    {
        if (nowUnixSeconds / 60 != _minute)
        {
            _minute = nowUnixSeconds / 60;
            _unsampledThisMinute.Clear();
        }

        var written = _unsampledThisMinute.GetValueOrDefault(reason);
        _unsampledThisMinute[reason] = Math.Min(written + 1, UnsampledPerMinute);
        return written < UnsampledPerMinute;
    }
}
