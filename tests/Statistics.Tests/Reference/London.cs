using System.Globalization;
using System.IO.Compression;
using System.Text.Json;

namespace StreamSurvey.Statistics.Tests;

/// <summary>A sample of the London households, with its readings and the values that R computed for them.</summary>
internal sealed class London
{
    private static readonly Lazy<Dictionary<string, double[]>> Week = new(ReadWeek);

    public London(string name)
    {
        var lines = File.ReadAllLines(Repository.Shared($"reference/{name}/sample.csv"));
        var header = lines[0].Split(',');
        var rows = lines[1..].Select(line => line.Split(',')).ToArray();
        string[]? Column(string column) =>
            Array.IndexOf(header, column) is >= 0 and var i ? [.. rows.Select(row => row[i])] : null;

        var meters = Column("meter")!;
        double[]? sizes = Column("size")?.Select(Number).ToArray();
        Design = new SampleDesign(4273, [.. Column("pi")!.Select(Number)], meters, Column("stratum"), sizes);
        Tariffs = Column("tariff");
        Slots = [.. Enumerable.Range(0, 336).Select(t => meters.Select(meter => Week.Value[meter][t]).ToArray())];
        Expected = JsonElement.Parse(File.ReadAllText(Repository.Shared($"reference/{name}/expected.json")));
    }

    public SampleDesign Design { get; }

    public string[]? Tariffs { get; }

    public double[][] Slots { get; }

    public JsonElement Expected { get; }

    public RollingEstimator Estimator(EstimatorOptions options) => new(Design, new ArrayCurves(Slots), options);

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static Dictionary<string, double[]> ReadWeek()
    {
        using var file = File.OpenRead(Repository.Shared("data/london/week-2.csv.gz"));
        using var reader = new StreamReader(new GZipStream(file, CompressionMode.Decompress));
        return reader.ReadToEnd().Split('\n', StringSplitOptions.RemoveEmptyEntries).Skip(1)
            .Select(line => line.Split(','))
            .ToDictionary(row => row[0], row => row[1..].Select(Number).ToArray());
    }
}
