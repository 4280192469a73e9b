using System.Globalization;
using System.Text;

namespace StreamSurvey.Ingest.Tests;

/// <summary>Plays messages into an ingest stage, and keeps what comes out.</summary>
internal sealed class Fed(params Survey[] surveys)
{
    private readonly IngestStage _stage = new(surveys, "feed");
    private long _offset;

    public DateTimeOffset Now { get; set; } = new(2026, 1, 1, 0, 0, 0, TimeSpan.Zero);

    public List<IngestOutput> Outputs { get; } = [];

    /// <summary>The first survey's readings and objections.</summary>
    public List<Reading> Readings { get; } = [];

    /// <summary>For each of the first survey's records, the message of its misreadFeed warning, or null.</summary>
    public List<string?> Findings { get; } = [];

    /// <summary>Fills in METER, TIME, and LOCAL, which is the time with no offset.</summary>
    public static string Fill(string template, int meter, int slot)
    {
        var time = new DateTime(2024, 1, 15).AddMinutes(30 * slot).ToString("s", CultureInfo.InvariantCulture);
        return new StringBuilder(template)
            .Replace("METER", $"m{meter:000}").Replace("TIME", time + "Z").Replace("LOCAL", time).ToString();
    }

    /// <summary>Sends each slot in turn: one template for every meter, a flush, and then the next template.</summary>
    public Fed Play(int meters, Range slots, params string[] templates)
    {
        for (var slot = slots.Start.Value; slot < slots.End.Value; slot++)
        {
            foreach (var template in templates)
            {
                Send(Enumerable.Range(0, meters).Select(meter => Fill(template, meter, slot)));
            }
        }

        return this;
    }

    public Fed Send(params IEnumerable<string> messages)
    {
        foreach (var message in messages)
        {
            _stage.Take(Encoding.UTF8.GetBytes(message), new(0, 0, _offset++), Now.ToUnixTimeSeconds());
        }

        Now = Now.AddSeconds(2);
        Outputs.Add(_stage.Flush([new(_offset, _offset)], Now));
        var reader = new SampledReader(surveys[0].Roster);
        foreach (var (_, record) in Outputs[^1].Records.Where(each => each.Survey == 0))
        {
            reader.Read(record);
            Readings.AddRange(reader.Readings.ToArray().Select(sampled => sampled.Reading));
            Findings.Add(reader.Warnings.SingleOrDefault(warning => warning.Code == MisreadFeed.Code)?.Message);
        }

        return this;
    }
}
