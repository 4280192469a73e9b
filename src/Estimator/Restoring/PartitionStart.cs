using Confluent.Kafka;
using StreamSurvey.Contracts;
using StreamSurvey.Kafka;

namespace StreamSurvey.Estimator;

/// <summary>Where the surveys of one partition of <c>sampled</c> take up their work.</summary>
/// <param name="Surveys">Each with what it has published, and its plan.</param>
/// <param name="Low">The partition's first offset.</param>
/// <param name="High">The offset after its last record.</param>
internal sealed record PartitionStart(
    IReadOnlyList<(Survey Survey, PublishedState Published, RestorePlan Plan)> Surveys,
    SampledOffset Low,
    SampledOffset High)
{
    /// <summary>
    /// How many records are gone that a survey needs. They lie just before the log's start, so the surveys' losses
    /// overlap.
    /// </summary>
    public long LostRecords => Surveys.Max(each => each.Plan.LostRecords);

    public static PartitionStart Read(
        KafkaCluster cluster,
        TopicPartition partition,
        IReadOnlyList<Survey> surveys,
        UnixTime now,
        CancellationToken cancellation)
    {
        using var reader = cluster.Clients.Reader();
        var stored = reader.Committed([partition], KafkaClients.RequestTimeout)[0].Offset;
        SampledOffset? committed = stored.IsSpecial ? null : new(stored);
        var published = surveys.Select(ReadPublished).ToList();

        // This is asked last. An offset beyond this end then means a new topic, and not a last word of the previous
        // owner.
        var bounds = reader.Bounds(partition);
        var low = new SampledOffset(bounds.Low);
        var high = new SampledOffset(bounds.High);
        return new([.. surveys.Zip(published, Plan)], low, high);

        PublishedState ReadPublished(Survey survey)
        {
            var partitions = new OutputPartitions(survey, cluster);
            return new PublishedReader(survey, NewestFirst, now).Read();

            // A snapshot's records are large, and a row's are small.
            IEnumerable<Message<byte[]?, byte[]?>> NewestFirst(OutputTopic topic) =>
                reader.NewestFirst(
                    partitions[topic], mostHeld: topic == OutputTopic.Snapshots ? 4 : 4096, cancellation);
        }

        (Survey, PublishedState, RestorePlan) Plan(Survey survey, PublishedState state) =>
            (survey, state.Within(high), RestorePlan.For(survey, state, committed, low, high));
    }
}
