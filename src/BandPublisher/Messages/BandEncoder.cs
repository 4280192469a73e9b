using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using StreamSurvey.Contracts;

namespace StreamSurvey.BandPublisher;

/// <summary>
/// Writes bands as the serializer does, but keeps the text of each domain's last curves, since the next band repeats
/// most of it. One thread.
/// </summary>
internal sealed class BandEncoder : JsonConverter<Curve>
{
    private readonly Dictionary<(string Survey, string Domain), LastBand> _last = [];
    private readonly JsonTypeInfo<BandMessage> _type;

    // These three are about the band that is being written.
    private List<CurveText> _curves = [];
    private int _curvesWritten;
    private int _moved;

    public BandEncoder() =>
        _type = new MessageJson(new(MessageJson.Default.Options) { Converters = { this } }).BandMessage;

    public byte[] Encode(BandMessage band)
    {
        var key = (band.Survey, band.Domain);
        var last = _last.GetValueOrDefault(key) ?? new(band.Start, []);
        _last[key] = last with { Start = band.Start };
        _curves = last.Curves;
        _curvesWritten = 0;
        _moved = (int)((band.Start - last.Start).TotalSeconds / band.IntervalSeconds);
        return JsonSerializer.SerializeToUtf8Bytes(band, _type);
    }

    public override void Write(Utf8JsonWriter writer, Curve value, JsonSerializerOptions options)
    {
        if (_curvesWritten == _curves.Count)
        {
            _curves.Add(new());
        }

        writer.WriteRawValue(_curves[_curvesWritten++].Of(value.Values, _moved), skipInputValidation: true);
    }

    public override Curve Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        throw new NotSupportedException("The encoder only writes.");

    /// <param name="Start">Where its window started.</param>
    /// <param name="Curves">In the order of the message's fields.</param>
    private sealed record LastBand(DateTime Start, List<CurveText> Curves);
}
