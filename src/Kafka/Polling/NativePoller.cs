using System.Reflection;
using System.Runtime.ExceptionServices;
using Confluent.Kafka;

namespace StreamSurvey.Kafka;

/// <summary>
/// Polls librdkafka directly, because <c>Consume</c> allocates several objects for each message. It rests on two
/// private members of Confluent.Kafka: the native handle, and the field where a callback's exception is left.
/// </summary>
internal sealed unsafe class NativePoller : IPoller
{
    private const BindingFlags Private = BindingFlags.Instance | BindingFlags.NonPublic;

    private readonly IClient _consumer;
    private readonly nint _handle;
    private readonly FieldInfo _callbackFailure;
    private Librdkafka.Message* _current;

    private NativePoller(IClient consumer, nint handle, FieldInfo callbackFailure)
    {
        _consumer = consumer;
        _handle = handle;
        _callbackFailure = callbackFailure;
    }

    /// <summary>Null if this consumer lacks either member, as that of another version may.</summary>
    public static NativePoller? For(IClient consumer)
    {
        var failure = consumer.GetType().GetField("handlerException", Private);
        return failure?.FieldType == typeof(Exception) && Librdkafka.HandleOf(consumer) is { } handle
            ? new(consumer, handle, failure)
            : null;
    }

    public bool TryPoll(int waitMilliseconds, out PolledRecord record)
    {
        Release();
        var message = _current = Librdkafka.Poll(_handle, waitMilliseconds);
        if (_callbackFailure.GetValue(_consumer) is Exception failure)
        {
            _callbackFailure.SetValue(_consumer, null);
            ExceptionDispatchInfo.Throw(failure);
        }

        if (message is null)
        {
            record = default;
            return false;
        }

        record = new()
        {
            Error = message->Error,
            Partition = message->Partition,
            Offset = message->Offset,
            Timestamp = Librdkafka.Timestamp(message, null),
            Key = new(message->Key, (int)message->KeyLength),
            Payload = new(message->Payload, (int)message->Length),
        };
        return true;
    }

    public void Release()
    {
        if (_current is not null)
        {
            Librdkafka.DestroyMessage(_current);
            _current = null;
        }
    }
}
