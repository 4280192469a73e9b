using Confluent.Kafka;
using StreamSurvey.Contracts;
using StreamSurvey.Kafka;

namespace StreamSurvey.Estimator;

/// <summary>
/// Runs one survey's stream among others. It keeps the survey's errors to itself, counts its readings and answers
/// requests for its covariance. Only its partition's worker calls it.
/// </summary>
internal sealed class SurveyRunner : IDisposable
{
    private readonly EstimatorContext _context;
    private readonly IOutlet _outlet;
    private readonly CovarianceRequests.Inbox _requests;
    private readonly BackgroundRestatements _restatements;

    /// <summary>Null once the survey has stopped, which frees its memory.</summary>
    private SurveyStream? _stream;

    /// <summary>The one that was last logged, while it dominates.</summary>
    private string? _dominantMeter;

    /// <summary>The warning <c>inputChanged</c> that was last logged.</summary>
    private string? _inputChanged;

    public SurveyRunner(Survey survey, RestorePlan plan, IOutlet outlet, string feedTopic, EstimatorContext context)
    {
        Survey = survey;
        Plan = plan;
        _context = context;
        _outlet = outlet;
        _requests = context.Covariances.Open(survey.Name);
        _restatements = new(survey, outlet, Send, feedTopic, context);
        try
        {
            _stream = new(survey, plan, Send, feedTopic, context.Clock.GetUtcNow());
        }
        catch (Exception failure) when (IsOwn(failure))
        {
            Fail(failure);
        }
    }

    public Survey Survey { get; }

    public RestorePlan Plan { get; }

    /// <summary>Whether a restatement is under way, whose rows wait for each tick.</summary>
    public bool IsRestating => _restatements.IsBusy;

    /// <summary>
    /// Whether an error concerns one survey alone. Kafka's errors and a stop concern the whole partition.
    /// </summary>
    public static bool IsOwn(Exception failure) => failure is not (KafkaException or OperationCanceledException);

    public void Apply(ConsumeResult<byte[]?, byte[]?> record, string topic) => Guard(stream =>
    {
        var (message, now) = (record.Message, _context.Clock.GetUtcNow());
        var own = SampledRecord.Of(
            message.Value, record.Offset, message.Timestamp.UtcDateTime, message.Header(RosterTag.Header));
        try
        {
            stream.Apply(own.Value, own.Offset, own.WrittenAt, now, own.Tag);
            _restatements.Follow(successor => successor.TryApply(own, now));
        }
        catch (InvalidDataException damage)
        {
            var letter = new DeadLetter
            {
                Reason = "damagedRecord",
                Message = damage.Message,
                Topic = topic,
                Partition = record.Partition,
                Offset = record.Offset,
            };
            NoteDamage(letter.Carrying(record.Message.Value));
        }
    });

    /// <summary>
    /// Tells of records of <c>sampled</c> that cannot be read. A replay has had their dead letter, and its bookmark
    /// carries their warning.
    /// </summary>
    public void NoteDamage(DeadLetter letter)
    {
        if (letter.Offset >= Plan.SilentUntil.Value)
        {
            Log.DamagedRecord(_context.Logger, Survey.Name, letter.Offset, letter.Message);
            NoteLoss();
            var message = $"{letter.Message} Only Ingest may write to this topic.";
            Send(new Discard(letter with { Message = message, Survey = Survey.Name }));
        }
    }

    public void Take(ReferenceRecord record, bool answersForAll) =>
        Mirror(stream => stream.Take(record, answersForAll));

    public void NoteLoss() => Mirror(stream => stream.NoteLoss());

    /// <param name="next">The partition's next offset.</param>
    /// <param name="logStart">Its first, as far as is known.</param>
    /// <param name="atEnd">Whether it has no more records at present.</param>
    public void Tick(SampledOffset next, SampledOffset logStart, bool atEnd) => Guard(stream =>
    {
        var now = _context.Clock.GetUtcNow();
        stream.NoteLogStart(logStart);
        stream.Tick(next, atEnd, now);
        _stream = _restatements.Tick(stream, atEnd);
        _requests.AnswerFrom(_stream, now);
    });

    /// <summary>Sends all that is pending, before a stop.</summary>
    public void Flush() => Guard(stream =>
    {
        stream.Flush(_context.Clock.GetUtcNow());
        stream.SaveSnapshot(_context.Clock.GetUtcNow());
    });

    /// <summary>
    /// Moves the tally into the metrics, and returns where the stream stands. Null if it has stopped.
    /// </summary>
    public Checkpoint? TakeCheckpoint()
    {
        if (_stream is not { Tally: var tally })
        {
            return null;
        }

        var readings = _context.Metrics.SurveyReadings;
        readings.WithLabels(Survey.Name, "used").Inc(tally.Used);
        readings.WithLabels(Survey.Name, "superseded").Inc(tally.Superseded);
        readings.WithLabels(Survey.Name, "skipped").Inc(tally.Skipped);
        readings.WithLabels(Survey.Name, "rejected").Inc(tally.Rejected);
        if (Survey.Changes.Count > 0)
        {
            readings.WithLabels(Survey.Name, "contradicted").Inc(tally.Contradicted);
        }

        _context.Metrics.HeldReadings.WithLabels(Survey.Name).Set(tally.Held);
        tally.Restart();
        return _stream.TakeCheckpoint();
    }

    /// <inheritdoc cref="SurveyStream.Confirm"/>
    public void Confirm(Checkpoint checkpoint) => _stream?.Confirm(checkpoint);

    /// <summary>Gives the survey up. Later calls do nothing.</summary>
    public void Stop()
    {
        _stream = null;
        _restatements.Dispose();
        _requests.Close();
    }

    public void Dispose()
    {
        Stop();
        _context.Metrics.HeldReadings.RemoveLabelled(Survey.Name);
    }

    private void Send(SurveyOutput output)
    {
        if (output is Publication { Estimate: { Panel.Dominant: var dominant, Warnings: var warnings } })
        {
            if (dominant is not null && dominant.Meter != _dominantMeter)
            {
                Log.DominantMeter(
                    _context.Logger, Survey.Name, UserText.Quote(dominant.Meter), dominant.Value, dominant.Time);
            }

            _dominantMeter = dominant?.Meter;
            if (warnings.FirstOrDefault(each => each.Code == RestatementPlanner.InputChanged) is { Message: var text }
                && text != _inputChanged)
            {
                Log.InputChanged(_context.Logger, Survey.Name, _inputChanged = text);
            }
        }

        _outlet.Send(Survey, output);
    }

    /// <summary>Does it to the live stream, and to any that is to take its place.</summary>
    private void Mirror(Action<SurveyStream> work)
    {
        Guard(work);
        _restatements.Follow(work);
    }

    private void Guard(Action<SurveyStream> work)
    {
        try
        {
            if (_stream is not null)
            {
                work(_stream);
            }
        }
        catch (Exception failure) when (IsOwn(failure))
        {
            Fail(failure);
        }
    }

    private void Fail(Exception failure)
    {
        Stop();
        Log.SurveyFailed(_context.Logger, failure, Survey.Name);
        Send(new SurveyStatus(SurveyState.Failed, StillFor: null, _context.Clock.GetUtcNow()));
    }
}
