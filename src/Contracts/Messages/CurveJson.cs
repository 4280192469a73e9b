using System.Text.Json;
using System.Text.Json.Serialization;

namespace StreamSurvey.Contracts;

/// <summary>A curve as an array of numbers and nulls. Its text is the serializer's own, made more quickly.</summary>
internal sealed class CurveJson : JsonConverter<Curve>
{
    [ThreadStatic]
    private static CurveText? _text;

    public override Curve Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        new(ReadValues(ref reader));

    public override void Write(Utf8JsonWriter writer, Curve value, JsonSerializerOptions options) =>
        WriteValues(writer, value.Values);

    private static double[] ReadValues(ref Utf8JsonReader reader)
    {
        if (reader.TokenType != JsonTokenType.StartArray)
        {
            throw new JsonException("A curve must be an array.");
        }

        var values = new List<double>();
        while (reader.Read() && reader.TokenType != JsonTokenType.EndArray)
        {
            values.Add(reader.TokenType == JsonTokenType.Null ? double.NaN : reader.GetDouble());
        }

        return [.. values];
    }

    private static void WriteValues(Utf8JsonWriter writer, ReadOnlySpan<double> values) =>
        writer.WriteRawValue((_text ??= new()).Of(values, moved: 0), skipInputValidation: true);

    /// <summary>The same for an array that has a value in every slot.</summary>
    internal sealed class Whole : JsonConverter<double[]>
    {
        public override double[] Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            ReadValues(ref reader);

        public override void Write(Utf8JsonWriter writer, double[] value, JsonSerializerOptions options)
        {
            foreach (var entry in value)
            {
                if (double.IsNaN(entry))
                {
                    throw new ArgumentException("This array must have a number in every slot.");
                }
            }

            WriteValues(writer, value);
        }
    }
}
