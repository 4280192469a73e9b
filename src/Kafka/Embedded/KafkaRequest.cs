namespace StreamSurvey.Kafka;

/// <summary>The requests that the embedded broker can be told to fail, by their keys in Kafka's protocol.</summary>
internal enum KafkaRequest
{
    Produce = 0,
    Fetch = 1,
    ListOffsets = 2,
    FindCoordinator = 10,
    JoinGroup = 11,
}
