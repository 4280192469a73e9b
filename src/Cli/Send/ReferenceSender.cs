using System.Text;
using Confluent.Kafka;
using StreamSurvey.Contracts;
using StreamSurvey.Kafka;
using StreamSurvey.Readings;

namespace StreamSurvey.Cli;

/// <summary>Writes one survey's references to their topic. One key keeps them in order. One thread.</summary>
internal sealed class ReferenceSender(KafkaCluster cluster, SurveySettings survey) : IDisposable
{
    /// <summary>With the longest names, a message still fits the client's default limit of 1 MB.</summary>
    private const int ReferencesPerMessage = 300;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);

    private readonly ReliableProducer _producer = cluster.Clients.Producer();

    /// <summary>Sends them, and waits until the broker has them.</summary>
    /// <exception cref="IOException">The broker stopped answering.</exception>
    public void Send(IEnumerable<Reference> references, CancellationToken cancellation)
    {
        var topic = new TopicPartition(cluster.Topics.References, Partition.Any);
        var key = Encoding.UTF8.GetBytes(survey.Name);
        using var giveUp = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        try
        {
            foreach (var part in references.Chunk(ReferencesPerMessage))
            {
                giveUp.CancelAfter(Patience);
                _producer.Send(
                    topic, new() { Key = key, Value = ReferenceMessages.Encode(survey, part) }, giveUp.Token);
            }

            _producer.Settle(giveUp.Token);
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            throw new IOException(
                $"The broker has not acknowledged the references for {topic.Topic} in a minute. "
                + "Once that is mended, send again: repeats change nothing.");
        }
    }

    public void Dispose() => _producer.Dispose();
}
