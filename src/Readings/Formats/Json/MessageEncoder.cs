using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.Unicode;
using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>
/// Writes readings for the <c>readings</c> topic, so that the survey's decoder reads them back exactly, whatever its <c>input</c> says.
/// </summary>
internal sealed class MessageEncoder(SurveySettings settings, Roster roster)
{
    /// <summary>Room for a stamp, two numbers and the optional fields.</summary>
    private const int TailBytes = 192;

    private readonly ReadingRules _rules = new(settings);

    // A name with dots is written as one key, which the decoder takes as it does the nested form.
    private readonly byte[] _meterKey = Encoding.UTF8.GetBytes($"{{\"{JsonEncodedText.Encode(settings.Input.Meter ?? "meter")}\":\"");
    private readonly byte[] _timeKey = Encoding.UTF8.GetBytes($"\",\"{JsonEncodedText.Encode(settings.Input.Time ?? "time")}\":\"");
    private readonly byte[] _valueKey = Encoding.UTF8.GetBytes($"Z\",\"{JsonEncodedText.Encode(settings.Input.Value ?? "value")}\":");
    private readonly byte[][] _meters = Array.ConvertAll(roster.Ids, id => JsonEncodedText.Encode(id).EncodedUtf8Bytes.ToArray());

    public void Write(in Reading reading, IBufferWriter<byte> output)
    {
        var meter = _meters[reading.Meter];
        var stamp = (reading.Start + (_rules.EndStamps ? reading.Seconds : 0)).ToDateTime();
        var whole = output.GetSpan(_meterKey.Length + meter.Length + _timeKey.Length + _valueKey.Length + TailBytes);
        var rest = whole;
        Put(ref rest, _meterKey);
        Put(ref rest, meter);
        Put(ref rest, _timeKey);
        stamp.TryFormat(rest, out var length, "s", CultureInfo.InvariantCulture);
        rest = rest[length..];
        Put(ref rest, _valueKey);
        Put(ref rest, reading.Value);
        if (_rules.Unit != default)
        {
            Put(ref rest, ",\"unit\":\"kWh\""u8);
        }

        if (reading.Seconds != _rules.Seconds)
        {
            Utf8.TryWrite(rest, CultureInfo.InvariantCulture, $",\"interval\":\"{reading.Seconds}s\"", out length);
            rest = rest[length..];
        }

        if (reading.Revision != 0)
        {
            Put(ref rest, ",\"revision\":"u8);
            Put(ref rest, reading.Revision);
        }

        Put(ref rest, reading.Estimated ? ",\"quality\":\"estimated\"}"u8 : "}"u8);
        output.Advance(whole.Length - rest.Length);
    }

    private static void Put(ref Span<byte> rest, ReadOnlySpan<byte> text)
    {
        text.CopyTo(rest);
        rest = rest[text.Length..];
    }

    private static void Put(ref Span<byte> rest, double number)
    {
        number.TryFormat(rest, out var length, provider: CultureInfo.InvariantCulture);
        rest = rest[length..];
    }
}
