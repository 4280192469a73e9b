using System.Text;

namespace StreamSurvey.Readings.Tests;

/// <summary>All that a decoder said about one message.</summary>
internal sealed class Decoded : IDecodedSink
{
    public List<(int Survey, Reading Reading)> Accepted { get; } = [];

    public List<Rejection> Rejections { get; } = [];

    public List<(int Survey, Reading Reading)> Objections { get; } = [];

    public int Skipped { get; private set; }

    public int Seen { get; private set; }

    public static Decoded From(string json, params string[] settings) => From(json, [Given.Survey(settings)]);

    public static Decoded From(string json, IReadOnlyList<Survey> surveys) =>
        From(Encoding.UTF8.GetBytes(json), new MessageDecoder(surveys));

    public static Decoded From(ReadOnlySpan<byte> payload, MessageDecoder decoder, ReadOnlySpan<byte> key = default)
    {
        var decoded = new Decoded();
        decoded.Seen = decoder.Decode(payload, Given.Now.ToUnixTimeSeconds(), decoded, key);
        return decoded;
    }

    public void Accept(int survey, in Reading reading) =>
        (reading.IsObjection ? Objections : Accepted).Add((survey, reading));

    public void Skip() => Skipped++;

    public void Reject(in Rejection rejection) => Rejections.Add(rejection);
}
