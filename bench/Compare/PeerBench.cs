using System.Diagnostics;
using System.IO.Compression;
using System.Text.Json.Nodes;
using StreamSurvey.Cli;
using StreamSurvey.Contracts;
using StreamSurvey.Statistics;
using StreamSurvey.Surveys;

namespace StreamSurvey.Compare;

/// <summary>
/// Against NumPy and pandas, on the London sample. The two sides take turns, so that both meet the same machine.
/// </summary>
internal static class PeerBench
{
    private const string Python = "/usr/bin/python3";
    private const string Peer = "bench/Compare/rolling.py";
    private const string Folder = "../shared/reference/pps";
    private const string Sample = $"{Folder}/sample.csv";
    private const string Population = "4273";
    private const int Week = 336;
    private static readonly string[] Weeks =
        ["../shared/data/london/week-2.csv.gz", "../shared/data/london/week-3.csv.gz"];

    public static void Step()
    {
        if (LacksData("One step"))
        {
            return;
        }

        var survey = SurveyLoader.Load(Folder, []);
        var sample = survey.Sample;
        var frame = new Frame(sample.Meters, sample.Sizes!, new Dictionary<string, string[]>());
        var curves = new ArrayCurves(PopulationReader.Read(frame, Weeks, survey, TextWriter.Null).Slots);
        var design = survey.Waves[0].ToSampleDesign();
        string[] roll = [Peer, "roll", Sample, .. Weeks, Population];
        var rounds = Enumerable.Range(0, 5)
            .Select(_ => (Peer: JsonNode.Parse(Shell.Run(Python, roll).Output)!, Ours: Steps().Median()))
            .ToList();
        var ours = rounds.Select(round => round.Ours).Median();
        var incremental = rounds.Select(round => (double)round.Peer["incrementalMs"]!).Median();
        var recomputing = rounds.Select(round => (double)round.Peer["recomputeMs"]!).Median();
        Report.Row(
            "One step",
            $"{ours:F3} ms",
            $"{incremental:F2} ms (recomputing {recomputing:F0})",
            $"{incremental / ours:F1}x",
            "8x");

        IEnumerable<double> Steps()
        {
            var estimator = new RollingEstimator(design, curves, survey.ToEstimatorOptions(survey.Waves[0]));
            for (var end = Week; end <= 2 * Week; end++)
            {
                var start = Stopwatch.GetTimestamp();
                estimator.MoveTo(end);
                _ = (estimator.CovarianceAt(end - 1, end - 1), estimator.Estimate());
                yield return Stopwatch.GetElapsedTime(start).TotalMilliseconds;
            }
        }
    }

    public static void Estimate(PackedTool tool)
    {
        if (LacksData("estimate"))
        {
            return;
        }

        var csv = Path.Combine(tool.Scratch, "readings.csv");
        using (var packed = new GZipStream(File.OpenRead($"{Folder}/readings.csv.gz"), CompressionMode.Decompress))
        using (var plain = File.Create(csv))
        {
            packed.CopyTo(plain);
        }

        string[] estimate = [tool.Command, "estimate", Folder, csv, "--format", "json"];
        string[] pandas = [Python, Peer, "file", Sample, csv, Population];
        var runs = Enumerable.Range(0, 15)
            .Select(_ => (Ours: Shell.Measure(estimate), Peer: Shell.Measure(pandas)))
            .ToList();
        if (Math.Abs(FirstMean(runs[0].Ours.Output) - FirstMean(runs[0].Peer.Output)) > 1e-12)
        {
            throw new InvalidOperationException("The two sides disagree on the mean.");
        }

        var ours = runs.Select(run => run.Ours.Seconds).Median();
        var peer = runs.Select(run => run.Peer.Seconds).Median();
        Report.Row(
            "estimate, 504,000 rows",
            $"{ours:F3} s, {runs.Max(run => run.Ours.Mebibytes):F0} MiB",
            $"{peer:F3} s, {runs.Max(run => run.Peer.Mebibytes):F0} MiB",
            $"{peer / ours:F1}x",
            "2.5x, less memory");

        static double FirstMean(string json) => (double)JsonNode.Parse(json)!["mean"]![0]!;
    }

    private static bool LacksData(string work)
    {
        if (!Directory.Exists(Folder))
        {
            Report.Row(work, "skipped: the London data is not in ../shared");
        }

        return !Directory.Exists(Folder);
    }
}
