using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>Reads a record's key, for <c>input.meterFrom: key</c> and for a tombstone.</summary>
internal sealed class MeterKeys(IMessageFormat? otherFormat)
{
    private byte[] _restated = [];

    /// <summary>The key as text or JSON. It is valid until the next call.</summary>
    /// <exception cref="FormatUnavailableException">The key can be read only later.</exception>
    public ReadOnlySpan<byte> Restate(ReadOnlySpan<byte> key)
    {
        if (otherFormat is null || key.IsEmpty || !otherFormat.Recognises(key))
        {
            return key.Trim(JsonElements.Space);
        }

        if (otherFormat.ToJson(key, out var json, isKey: true) is not null)
        {
            return default;
        }

        // The format's own buffer is about to hold the value.
        _restated = _restated.Length < json.Length ? new byte[json.Length] : _restated;
        json.CopyTo(_restated);
        return _restated.AsSpan(0, json.Length);
    }

    /// <summary>
    /// The id in a key that is plain text, a JSON string, or an object with the meter's field; or empty.
    /// </summary>
    /// <param name="key">From <see cref="Restate"/>.</param>
    /// <param name="fields">Scans the key if it is an object.</param>
    public static ReadOnlySpan<byte> IdIn(ReadOnlySpan<byte> key, JsonFields fields)
    {
        if (key is [(byte)'{', ..])
        {
            return fields.TryScanOne(ref key) && fields.Has(Field.Meter) ? fields.Meter(key) : default;
        }

        var id = key is [(byte)'"', .. var quoted, (byte)'"'] ? quoted : key;
        return id.Length <= Limits.MeterIdLength && !id.ContainsAnyInRange((byte)0, (byte)0x1F) ? id : default;
    }
}
