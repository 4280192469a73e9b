using StreamSurvey.Contracts;

namespace StreamSurvey.Estimator;

/// <summary>
/// The one way from a partition's worker to the output topics. Outputs go in, in order, and all that comes back is
/// whether they arrived. One thread calls it.
/// </summary>
internal interface IOutlet : IDisposable
{
    /// <summary>Queues an output of one of the partition's surveys. It blocks while the queue is full.</summary>
    /// <exception cref="Confluent.Kafka.KafkaException">An earlier delivery has failed for good.</exception>
    void Send(Survey survey, SurveyOutput output);

    /// <summary>
    /// Completes when the broker has acknowledged all that was sent before, and faults if it never will.
    /// </summary>
    /// <returns>The names of the surveys that have stopped, and whose outputs were therefore left out.</returns>
    Task<IReadOnlySet<string>> FlushAsync();

    /// <summary>Opens a survey's topics for a restatement, with a client of its own. Any thread may call it.</summary>
    IStoredPast OpenPast(Survey survey, CancellationToken cancellation);
}

/// <summary>Opens the outlet for one partition.</summary>
/// <param name="surveys">The partition's surveys, each with what it has published so far.</param>
/// <param name="cancellation">Abandons whatever is queued in the outlet.</param>
internal delegate IOutlet OutletFactory(
    IReadOnlyList<(Survey Survey, PublishedState Before)> surveys, CancellationToken cancellation);
