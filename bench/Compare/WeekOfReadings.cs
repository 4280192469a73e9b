using System.Buffers;
using System.Globalization;
using System.Text;
using StreamSurvey.Contracts;
using StreamSurvey.Readings;

namespace StreamSurvey.Compare;

/// <summary>A survey's folder and a complete week of its readings, generated as files.</summary>
internal sealed class WeekOfReadings
{
    private const int Slots = 336;

    private readonly Survey _survey;

    public WeekOfReadings(string scratch, int meters)
    {
        _survey = Feed.SurveyOf(meters);
        Folder = Directory.CreateDirectory(Path.Combine(scratch, $"week-{meters}")).FullName;
        var probabilities = Enumerable.Range(0, meters).Select(meter => (4 + (meter % 13)) / 1000.0).ToList();
        Population = (long)probabilities.Sum(probability => 1 / probability);
        var rows = _survey.Sample.Meters.Zip(probabilities, (id, pi) => FormattableString.Invariant($"{id},{pi}"));
        File.WriteAllLines(Sample, rows.Prepend("meter,pi"));
        File.WriteAllText(
            Path.Combine(Folder, "survey.json"),
            $$"""{"name": "bench", "populationSize": {{Population}}, "sample": "sample.csv"}""");
    }

    public string Folder { get; }

    public string Sample => Path.Combine(Folder, "sample.csv");

    public long Population { get; }

    public int Count => _survey.Sample.Count * Slots;

    /// <summary>Writes a row per reading, sorted by time or by meter, and returns the file's path.</summary>
    public string WriteCsv(bool byMeter = false)
    {
        var path = Path.Combine(Folder, "readings.csv");
        using var file = new StreamWriter(path);
        file.Write("meter,time,value\n");
        foreach (var reading in Readings(byMeter))
        {
            var id = _survey.Sample.Meters[reading.Meter];
            file.Write(string.Create(CultureInfo.InvariantCulture, $"{id},{reading.Start},{reading.Value}\n"));
        }

        return path;
    }

    /// <summary>Writes the messages that <c>send</c> makes, a line each, with a tab after the key.</summary>
    public string WriteMessages()
    {
        var path = Path.Combine(Folder, "messages.txt");
        var encoder = new MessageEncoder(_survey, _survey.Roster);
        var line = new ArrayBufferWriter<byte>();
        using var file = File.Create(path);
        foreach (var reading in Readings(byMeter: false))
        {
            line.ResetWrittenCount();
            Encoding.UTF8.GetBytes($"{_survey.Sample.Meters[reading.Meter]}\t", line);
            encoder.Write(reading, line);
            line.Write("\n"u8);
            file.Write(line.WrittenSpan);
        }

        return path;
    }

    private IEnumerable<Reading> Readings(bool byMeter) => Enumerable.Range(0, Count).Select(row => byMeter
        ? Feed.ReadingOf(row / Slots, row % Slots)
        : Feed.ReadingOf(row % _survey.Sample.Count, row / _survey.Sample.Count));
}
