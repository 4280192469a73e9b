using System.Text;
using System.Text.Json.Nodes;
using Confluent.Kafka;

namespace StreamSurvey.Compatibility.Tests;

/// <summary>A Kafka record, whole.</summary>
/// <param name="Topic">The topic's full name.</param>
/// <param name="Partition">The partition that holds it.</param>
/// <param name="Offset">Its offset in that partition.</param>
/// <param name="Timestamp">Unix milliseconds.</param>
/// <param name="Key">UTF-8 text, or null for no key.</param>
/// <param name="Headers">Each header's value, as UTF-8 text.</param>
/// <param name="Text">The value, if it is UTF-8 text.</param>
/// <param name="Bytes">The value otherwise. It is Base64 in the files.</param>
internal sealed record StoredRecord(
    string Topic,
    int Partition,
    long Offset,
    long Timestamp,
    string? Key,
    Dictionary<string, string> Headers,
    string? Text,
    byte[]? Bytes)
{
    public static StoredRecord From(ConsumeResult<byte[]?, byte[]> result)
    {
        var message = result.Message;
        var isText = result.Topic != Topics.Sampled && System.Text.Unicode.Utf8.IsValid(message.Value);
        return new(
            result.Topic,
            result.Partition,
            result.Offset,
            message.Timestamp.UnixTimestampMs,
            message.Key is null ? null : Encoding.UTF8.GetString(message.Key),
            message.Headers.ToDictionary(each => each.Key, each => Encoding.UTF8.GetString(each.GetValueBytes())),
            isText ? Encoding.UTF8.GetString(message.Value) : null,
            isText ? null : message.Value);
    }

    public Message<byte[]?, byte[]> ToMessage()
    {
        var message = new Message<byte[]?, byte[]>
        {
            Key = Key is null ? null : Encoding.UTF8.GetBytes(Key),
            Value = Bytes ?? Encoding.UTF8.GetBytes(Text!),
            Timestamp = new(Timestamp, TimestampType.CreateTime),
            Headers = [],
        };
        foreach (var (name, value) in Headers)
        {
            message.Headers.Add(name, Encoding.UTF8.GetBytes(value));
        }

        return message;
    }

    public JsonObject Json() => JsonNode.Parse(Text!)!.AsObject();

    public T Field<T>(string name) => Json()[name]!.GetValue<T>();
}

/// <summary>The offset of the next record that a consumer group will read.</summary>
internal sealed record CommittedOffset(string Group, string Topic, int Partition, long Offset);

/// <summary>The topics' names under the default prefix.</summary>
internal static class Topics
{
    public const string Readings = "streamsurvey.readings";
    public const string References = "streamsurvey.references";
    public const string Sampled = "streamsurvey.sampled";
    public const string Bands = "streamsurvey.bands";
    public const string Slots = "streamsurvey.slots";
    public const string Periods = "streamsurvey.periods";
    public const string Alerts = "streamsurvey.alerts";
    public const string DeadLetters = "streamsurvey.dead-letters";

    public static readonly string[] All = [Readings, References, Sampled, Bands, Slots, Periods, Alerts, DeadLetters];
}
