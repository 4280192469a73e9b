using System.Globalization;
using System.Text.Json.Nodes;

namespace StreamSurvey.Compare;

/// <summary>
/// <c>estimate</c> on a large file, beside DuckDB giving only means and standard errors. All sides take turns.
/// </summary>
internal static class DuckDbBench
{
    private const int Meters = 15_000;
    private const int Rounds = 7;

    /// <summary>
    /// DuckDB's buffer for CSV, in bytes. On two cores it is far quicker with this than with its own.
    /// </summary>
    private const string TunedBuffer = "2000000";

    public static void Run(PackedTool tool)
    {
        var peer = Environment.GetEnvironmentVariable("STREAMSURVEY_BENCH_DUCKDB") ?? BuildPeer(tool.Scratch);
        var week = new WeekOfReadings(tool.Scratch, Meters);
        foreach (var order in (string[])["time", "meter"])
        {
            var csv = week.WriteCsv(byMeter: order == "meter");
            string[] estimate = [tool.Command, "estimate", week.Folder, csv, "--format", "json"];
            string[] query = [peer, week.Sample, csv, $"{week.Population}"];
            var runs = Enumerable.Range(0, Rounds)
                .Select(_ => (
                    Ours: Shell.Measure(estimate),
                    Usual: Shell.Measure(query),
                    Tuned: Shell.Measure([.. query, TunedBuffer])))
                .ToList();
            var ours = runs.ConvertAll(run => run.Ours);
            Compare($"estimate, {week.Count:N0} rows by {order}", ours, runs.ConvertAll(run => run.Usual));
            Compare("  DuckDB with a tuned buffer", ours, runs.ConvertAll(run => run.Tuned));
        }
    }

    private static string BuildPeer(string scratch)
    {
        var folder = Path.Combine(scratch, "duckdb");
        Shell.Run("dotnet", "build", "bench/DuckDb", "-c", "Release", "--output", folder, "--disable-build-servers");
        return Path.Combine(folder, "StreamSurvey.DuckDb");
    }

    private static void Compare(
        string work,
        List<(double Seconds, double Mebibytes, string Output)> ours,
        List<(double Seconds, double Mebibytes, string Output)> peer)
    {
        CheckAgreement(JsonNode.Parse(ours[0].Output)!, Numbers(peer[0].Output)[..^1]);
        var seconds = ours.Select(run => run.Seconds).Median();
        var peerSeconds = peer.Select(run => run.Seconds).Median();
        var querySeconds = peer.Select(run => Numbers(run.Output)[^1]).Median();
        Report.Row(
            work,
            $"{seconds:F3} s, {ours.Max(run => run.Mebibytes):F0} MiB",
            $"{peerSeconds:F3} s ({querySeconds:F3} query), {peer.Max(run => run.Mebibytes):F0} MiB",
            $"{peerSeconds / seconds:F2}x",
            "1.1x");
    }

    private static double[] Numbers(string output) => Array.ConvertAll(
        output.Split([' ', '\n'], StringSplitOptions.RemoveEmptyEntries),
        number => double.Parse(number, CultureInfo.InvariantCulture));

    /// <param name="band">Ours.</param>
    /// <param name="peer">Each slot's mean, and then its standard error.</param>
    private static void CheckAgreement(JsonNode band, double[] peer)
    {
        var ours = band["mean"]!.AsArray()
            .Zip(band["standardError"]!.AsArray(), (mean, error) => new[] { (double)mean!, (double)error! })
            .SelectMany(pair => pair)
            .ToList();
        if (ours.Count != peer.Length || !ours.Zip(peer).All(pair => Math.Abs((pair.First / pair.Second) - 1) < 1e-10))
        {
            throw new InvalidOperationException("The two sides disagree on a mean or a standard error.");
        }
    }
}
