using Confluent.Kafka;
using StreamSurvey.Contracts;
using StreamSurvey.Kafka;
using StreamSurvey.Readings;

namespace StreamSurvey.Ingest;

/// <summary>Reads again what a session owes its surveys, on another thread. Only the session calls it.</summary>
internal sealed class BackgroundRereads(KafkaCluster cluster, IngestStage stage, IngestContext context) : IDisposable
{
    private static readonly TimeSpan RetryAfter = TimeSpan.FromSeconds(10);

    private (Task Work, CancellationTokenSource Stop, OwedRecords[] Covers)? _running;
    private DateTimeOffset _restsUntil;

    /// <summary>Starts what is owed, and notes what is done.</summary>
    /// <param name="marks">The feed's latest.</param>
    public void Poll(FeedMark[] marks)
    {
        if (_running is var (work, _, covers) && work.IsCompleted)
        {
            Settle(work, covers);
        }

        if (_running is null && stage.Rereads.OwesAny && context.Clock.GetUtcNow() >= _restsUntil)
        {
            var owed = stage.Rereads.Next;
            var passes = stage.Rereads.Passes(owed, Array.ConvertAll(marks, mark => mark.End), context.Format);
            var stop = new CancellationTokenSource();
            var started = Task.Factory.StartNew(
                () => Run(passes, stop.Token), stop.Token, TaskCreationOptions.LongRunning, TaskScheduler.Default);
            _running = (started, stop, owed);
        }
    }

    /// <summary>Leaves partitions to their next owner, who starts them again.</summary>
    public void Release(IReadOnlyList<int> partitions)
    {
        if (_running?.Covers.Any(owed => partitions.Contains(owed.Partition)) == true)
        {
            Dispose();
        }

        stage.Rereads.Remove(owed => partitions.Contains(owed.Partition));
    }

    public void Dispose()
    {
        if (_running is var (work, stop, _))
        {
            stop.Cancel();
            Task.WaitAny(work);
            stop.Dispose();
            _running = null;
        }
    }

    private void Settle(Task work, OwedRecords[] covers)
    {
        Dispose();
        try
        {
            work.GetAwaiter().GetResult();
            stage.NoteReread(covers);
        }
        catch (Exception failure) when (failure is KafkaException or IOException or FormatUnavailableException)
        {
            Log.RereadFailed(context.Logger, cluster.Topics.Readings, failure.Message);
            _restsUntil = context.Clock.GetUtcNow() + RetryAfter;
        }
    }

    private void Run(List<RereadPass> passes, CancellationToken stop)
    {
        using var rereader = new FeedRereader(cluster, context.Clock, stop);
        foreach (var pass in passes)
        {
            var records = pass.Offsets.Sum(offsets => offsets.High - offsets.Low);
            var cause = pass.Cause == RereadCause.Edit ? "its input settings were edited" : "it has not had them";
            Log.Rereading(context.Logger, records, cluster.Topics.Readings, pass.Survey.Name, cause);
        }

        if (passes is [{ Cause: RereadCause.Edit } edit])
        {
            rereader.Compare(edit, rereader.LogBoundsOf(edit.Survey));
        }
        else
        {
            rereader.Read(passes);
        }

        passes.ForEach(rereader.Finish);
    }
}
