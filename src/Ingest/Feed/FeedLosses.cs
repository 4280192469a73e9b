using Prometheus;

namespace StreamSurvey.Ingest;

/// <summary>Tells the log, the metrics and the bands of records of the feed that will never be read.</summary>
internal sealed class FeedLosses(string topic, IngestStage stage, IngestContext context)
{
    private readonly Counter.Child _lost = context.Metrics.LostRecords.WithLabels(topic);

    public void NoteGap(FeedGap gap)
    {
        Log.FeedGap(context.Logger, topic, gap.Partition, gap.From, gap.Until - 1);
        _lost.Inc(gap.Until - gap.From);
        stage.WarnOfLoss();
    }

    /// <summary>
    /// One record is only a bad message, like any other dead letter. More may have held good readings.
    /// </summary>
    public void NoteUnreadable(FeedGap batch, string reason)
    {
        Log.UnreadableBatch(context.Logger, topic, batch.Partition, batch.From, batch.Until - 1, reason);
        stage.RejectBatch(batch, reason);
        if (batch.Until - batch.From > 1)
        {
            _lost.Inc(batch.Until - batch.From);
            stage.WarnOfLoss();
        }
    }

    /// <param name="partition">The only partition whose offsets are void, or null for all.</param>
    public void NoteReset(int? partition)
    {
        Log.FeedReset(context.Logger, topic);
        context.Continuity.Reset(partition);
    }

    /// <summary>Reports what an earlier session lost in a reset, now that there is a session to carry it.</summary>
    public void WarnOfReset()
    {
        if (context.Continuity.Unreported is > 0 and var count)
        {
            Log.LostInReset(context.Logger, topic, count);
            _lost.Inc(count);
            stage.WarnOfLoss();
            context.Continuity.Unreported = 0;
        }
    }
}
