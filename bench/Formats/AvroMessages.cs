using Avro.IO;
using StreamSurvey.Contracts;
using StreamSurvey.Readings;
using StreamSurvey.Surveys;

namespace StreamSurvey.Bench;

/// <summary>Decodes a reading per message, as ingest does, with no broker.</summary>
internal sealed class AvroMessages : ISchemaSource, IDecodedSink
{
    private int _accepted;

    public static double SecondsFor(int messages)
    {
        using var bytes = new MemoryStream();
        bytes.Write([0, 0, 0, 0, 1]);
        var avro = new BinaryEncoder(bytes);
        avro.WriteString("A");
        avro.WriteLong(1_705_320_000_000);
        avro.WriteDouble(0.123);
        var message = bytes.ToArray();

        var sink = new AvroMessages();
        var survey = new Survey(SurveyLoader.Settings([])) { PopulationSize = 1, Sample = new Sample(["A"], [1]) };
        var decoder = new MessageDecoder([survey], new WireFormat(sink, TimeProvider.System));
        var start = Environment.CpuUsage.TotalTime;
        for (var count = 0; count < messages; count++)
        {
            decoder.Decode(message, 1_705_320_000, sink);
        }

        return sink._accepted == messages
            ? (Environment.CpuUsage.TotalTime - start).TotalSeconds
            : throw new InvalidOperationException("Some messages were not accepted.");
    }

    public WriterSchema Find(SchemaId id) => new(
        SchemaKind.Avro,
        """
        {"type": "record", "name": "R", "fields": [{"name": "meter", "type": "string"},
          {"name": "time", "type": {"type": "long", "logicalType": "timestamp-millis"}},
          {"name": "value", "type": "double"}]}
        """,
        []);

    public void Accept(int survey, in Reading reading) => _accepted++;

    public void Skip()
    {
    }

    public void Reject(in Rejection rejection)
    {
    }
}
