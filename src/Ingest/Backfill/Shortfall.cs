using StreamSurvey.Contracts;

namespace StreamSurvey.Ingest;

/// <summary>The readings that a survey needs, and that an earlier roster may have passed over.</summary>
internal sealed class Shortfall
{
    private readonly MeterSpan[][] _needed;
    private readonly ILookup<long, MeterSpan> _earlier;
    private readonly long _historySeconds;

    /// <param name="needed">The spans of each of today's meters.</param>
    /// <param name="earlier">The earlier roster's spans.</param>
    /// <param name="historySeconds">
    /// It is applied to both alike, so that a rule which looks further back does not have the feed read again.
    /// </param>
    public Shortfall(MeterSpan[][] needed, IEnumerable<MeterSpan> earlier, long historySeconds)
    {
        _needed = needed;
        _earlier = earlier.OrderBy(span => span.Wave).ToLookup(span => span.Meter);
        _historySeconds = historySeconds;
        Since = needed.SelectMany(spans => spans).Min(FirstMissing);
    }

    /// <summary>The earliest time of which something is missing. Null if nothing is.</summary>
    public UnixTime? Since { get; }

    public bool Includes(Reading reading)
    {
        var spans = _needed[reading.Meter];
        return spans.Any(Covers) && !_earlier[spans[0].Meter].Any(Covers);

        // A register's value has no length, and is needed at the span's very start too.
        bool Covers(MeterSpan span) =>
            reading.Start + Math.Max(1, reading.Seconds) > span.From(_historySeconds) && reading.Start < span.Until;
    }

    private UnixTime? FirstMissing(MeterSpan needed)
    {
        var time = needed.From(_historySeconds);
        foreach (var span in _earlier[needed.Meter])
        {
            if (span.From(_historySeconds) <= time && time < span.Until)
            {
                time = span.Until;
            }
        }

        return time < needed.Until ? time : null;
    }
}
