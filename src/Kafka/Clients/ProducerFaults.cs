using System.Text.RegularExpressions;
using Confluent.Kafka;

namespace StreamSurvey.Kafka;

/// <summary>
/// What one producer's log and errors say of why its records are not being acknowledged. Thread-safe.
/// </summary>
internal sealed partial class ProducerFaults(ConnectionFaults connection)
{
    private static readonly Error[] FatalDenials =
        [new(ErrorCode.ClusterAuthorizationFailed), new(ErrorCode.TopicAuthorizationFailed)];

    private volatile string? _retried;
    private volatile Error? _fatal;

    /// <summary>The error that ended the producer, if one has. Its deliveries then fail with vaguer ones.</summary>
    public Error? Fatal => _fatal;

    /// <summary>The likeliest cause of a delay, as a clause.</summary>
    public string Cause => _retried switch
    {
        { } answer when answer.Contains("in-sync replicas", StringComparison.Ordinal) =>
            $"{answer}; check the topic's min.insync.replicas against its live replicas",
        { } answer when answer.StartsWith("Broker: ", StringComparison.Ordinal) => answer,
        _ when connection.Current is { } fault => fault.Summary,
        { } answer => answer,
        null => "no leader of its partition has answered",
    };

    public void Note(LogMessage entry)
    {
        if (entry.Facility == "REQERR" && FailedRequest().Match(entry.Message) is { Success: true } failed)
        {
            // The client follows a broker's error with this one of its own, as it queues the records again.
            var error = failed.Groups["error"].Value;
            _retried = error == new Error(ErrorCode.Local_Retry).Reason ? _retried : error;
        }
        else if (entry.Facility == "FATAL")
        {
            // This line comes before the failed deliveries, and the error itself may come after them.
            _fatal ??= FatalDenials.FirstOrDefault(
                denial => entry.Message.Contains(denial.Reason, StringComparison.Ordinal));
        }
    }

    public void Note(Error error)
    {
        if (error.IsFatal)
        {
            _fatal ??= error;
        }
    }

    /// <summary>Forgets the last retry, once everything is acknowledged.</summary>
    public void Clear() => _retried = null;

    [GeneratedRegex("(Produce|InitProducerId)Request failed: (?<error>.+?): (explicit )?actions")]
    private static partial Regex FailedRequest();
}
