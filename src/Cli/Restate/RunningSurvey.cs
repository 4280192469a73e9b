using System.Text;
using Confluent.Kafka;
using StreamSurvey.BandPublisher;
using StreamSurvey.Contracts;
using StreamSurvey.Estimator;
using StreamSurvey.Kafka;

namespace StreamSurvey.Cli;

/// <summary>What the topics show of the <c>run</c> that estimates a survey.</summary>
internal sealed class RunningSurvey
{
    private static readonly TimeSpan LookEvery = TimeSpan.FromMilliseconds(500);

    /// <summary>A <c>run</c> takes an edit well within this.</summary>
    private static readonly TimeSpan EditAllowance = TimeSpan.FromSeconds(5);

    /// <summary>A <c>run</c> notes a command in a snapshot well within this.</summary>
    private static readonly TimeSpan AnswerAllowance = TimeSpan.FromSeconds(20);

    private readonly KafkaCluster _cluster;
    private readonly Survey _survey;
    private readonly TimeProvider _clock;

    /// <exception cref="InputException">The cluster lacks a topic that <c>run</c> creates.</exception>
    public RunningSurvey(KafkaCluster cluster, Survey survey, TimeProvider clock)
    {
        (_cluster, _survey, _clock) = (cluster, survey, clock);
        var topics = cluster.Topics;
        string[] needed = [topics.Readings, topics.Sampled, topics.Slots, topics.Snapshots];
        if (needed.FirstOrDefault(topic => !cluster.ListedTopics.Contains(topic)) is { } missing)
        {
            throw new InputException(
                $"There is no topic {missing}, or no right to see it. "
                + "Give the --prefix and --readings-topic that run has, and start run once if it never was.");
        }
    }

    /// <summary>Waits a moment for an edit that has just been saved to be taken.</summary>
    /// <exception cref="InputException">The survey has never been run.</exception>
    public void AwaitSettings()
    {
        using var reader = _cluster.Clients.Reader();
        var (key, settings) = (Encoding.UTF8.GetBytes(_survey.Name), Fingerprints.Of(_survey));
        Await(EditAllowance, () =>
        {
            var last = reader.FindLast(
                PlaceIn(_cluster.Topics.Sampled), record => key.AsSpan().SequenceEqual(record.Key), default)
                ?? throw new InputException(
                    $"{_cluster.Topics.Sampled} has no record of the survey {_survey.Name}, so there is nothing to "
                    + "restate. Check its name and --prefix, or start run, which reads the retained feed.");
            return RosterTag.Read(last.Header(RosterTag.Header))?.Settings == settings;
        });
    }

    /// <summary>The earliest time that the log can give again, as <see cref="LogReach.Floor"/> says.</summary>
    public UnixTime? Floor(SampledOffset logStart)
    {
        using var reader = _cluster.Clients.Reader();
        return StateIn(reader) is { } state ? state.Reach.Floor(logStart) : UnixTime.Epoch;
    }

    /// <summary>How many slots and periods stand from a time on, and where the last of those slots ends.</summary>
    public (int Slots, int Periods, UnixTime? End) RowsFrom(UnixTime from)
    {
        using var past = new TopicPast(_cluster, _survey, CancellationToken.None);
        var (slots, periods, end) = (0, 0, default(UnixTime?));
        foreach (var row in past.Rows(TimeRange.From(from)).Where(row => !row.Retracted))
        {
            periods += row is PeriodMessage ? 1 : 0;
            slots += row is SlotMessage ? 1 : 0;
            end = row is SlotMessage ? UnixTime.Max(end ?? from, RowSet.EndOf(row)) : end;
        }

        return (slots, periods, end);
    }

    /// <summary>Waits until a pass over the feed is in effect. Returns false if no <c>run</c> has answered.</summary>
    /// <exception cref="InputException">The <c>run</c> has refused it.</exception>
    public bool AwaitRestatement(Guid pass)
    {
        using var reader = _cluster.Clients.Reader();
        RestatementState? state = null;
        if (!Await(AnswerAllowance, () => IsDone() || IsUnderWay()))
        {
            return false;
        }

        return Await(TimeSpan.MaxValue, IsDone);

        bool IsDone()
        {
            state = StateIn(reader);
            return state?.Refused?.Id == pass
                ? throw new InputException($"Nothing was restated. {state.Refused.Reason}")
                : state?.Applied.Exists(each => each.Id == pass) == true;
        }

        bool IsUnderWay() => state is not null
            && (state.Ended.Exists(each => each.Id == pass) || state.Decided.Exists(each => each.Id == pass));
    }

    private TopicPartition PlaceIn(string topic) => _cluster.PlaceOf(_survey.Name, topic);

    private RestatementState? StateIn(IConsumer<byte[]?, byte[]?> reader) => SnapshotParts
        .Find(_survey.Name, reader.NewestFirst(PlaceIn(_cluster.Topics.Snapshots), mostHeld: 4, default))?.Restating;

    private bool Await(TimeSpan patience, Func<bool> holds)
    {
        for (var began = _clock.GetTimestamp(); !holds(); Thread.Sleep(LookEvery))
        {
            if (_clock.GetElapsedTime(began) > patience)
            {
                return false;
            }
        }

        return true;
    }
}
