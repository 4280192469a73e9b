namespace StreamSurvey.Readings;

/// <summary>
/// A form that a message may take besides plain JSON. It restates the record as JSON, so that field names, nesting and
/// every rule mean the same in each form.
/// </summary>
internal interface IMessageFormat
{
    /// <summary>Judges by content. It is asked only of messages that do not start as JSON does.</summary>
    bool Recognises(ReadOnlySpan<byte> payload);

    /// <summary>Returns why the whole message cannot be used, or null.</summary>
    /// <param name="payload">The Kafka value.</param>
    /// <param name="json">One object or an array of them, valid until the next call.</param>
    /// <param name="isKey">Whether the payload is the record's key.</param>
    /// <exception cref="FormatUnavailableException">The message can be judged only later.</exception>
    Fault? ToJson(ReadOnlySpan<byte> payload, out ReadOnlySpan<byte> json, bool isKey = false);
}

/// <summary>
/// A format needs something that is out of reach for now, such as a schema registry. Nothing of the message has been
/// accepted or rejected, so the caller waits and offers it again.
/// </summary>
internal sealed class FormatUnavailableException(string message, Exception? cause = null) : Exception(message, cause);
