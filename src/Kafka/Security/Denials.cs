using Confluent.Kafka;

namespace StreamSurvey.Kafka;

/// <summary>
/// Words the broker's denials so that each names the right that is missing, and what it is missing on.
/// </summary>
internal static class Denials
{
    /// <summary>Whether the broker said no to who we are or what we asked, so that trying again cannot help.</summary>
    public static bool IsDenial(Error error) => error.Code
        is ErrorCode.Local_Authentication
        or ErrorCode.SaslAuthenticationFailed
        or ErrorCode.TopicAuthorizationFailed
        or ErrorCode.GroupAuthorizationFailed
        or ErrorCode.ClusterAuthorizationFailed;

    /// <summary>The exception for any error that came of using a topic.</summary>
    /// <param name="error">The client's error.</param>
    /// <param name="operation">The ACL's operation: Describe, Read or Write.</param>
    /// <param name="topic">The topic.</param>
    public static KafkaException OfTopic(Error error, string operation, string topic) => error.Code switch
    {
        ErrorCode.TopicAuthorizationFailed => Denied(error, operation, $"the topic {topic}"),
        ErrorCode.ClusterAuthorizationFailed => Denied(
            error, "Write", $"the topic {topic}", ", and before Kafka 2.8 IdempotentWrite on the cluster"),

        // A group's denial says nothing of the topic. The session, which knows the group, words it.
        ErrorCode.GroupAuthorizationFailed => new(error),
        _ => new(new Error(error.Code, $"{topic}: {error.Reason}")),
    };

    /// <summary>Words a denial that ended the session of a group's member.</summary>
    public static KafkaException InSession(KafkaException denial, string group) => denial switch
    {
        { Error.Code: ErrorCode.GroupAuthorizationFailed } =>
            Denied(denial.Error, "Read", $"the consumer group {group}", ", or name another with --group"),
        ConsumeException { ConsumerRecord.Topic: { } topic } => OfTopic(denial.Error, "Read", topic),
        _ => denial,
    };

    public static string OfHiddenTopics(IReadOnlyList<string> topics) =>
        $"The broker denies Describe on {string.Join(", ", topics)}, "
        + "and so does not say whether they exist. Grant the rights that `streamsurvey check` lists.";

    private static KafkaException Denied(Error error, string operation, string resource, string more = "") => new(
        new Error(
            error.Code,
            $"The broker denies {operation} on {resource} ({new Error(error.Code).Reason}). Grant that right{more}."));
}

/// <summary>The broker said no, and trying again cannot help.</summary>
internal sealed class BrokerRefusedException(string message) : Exception(message);
