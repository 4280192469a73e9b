using System.Diagnostics;
using System.Globalization;
using StreamSurvey.Bench;

// Runs `estimate` on the same readings in every format, at two sizes, and then on files that are beyond a limit.
// It needs GNU time, and a warm-up would not be fair: a user's command starts cold too.
var folder = Directory.CreateTempSubdirectory("streamsurvey-formats-");
var file = Path.Combine(folder.FullName, "readings");
var survey = Path.Combine(folder.FullName, "survey.json");
File.WriteAllText(survey, """{"name": "b", "populationSize": 1000, "sample": "sample.csv", "window": "1d"}""");
File.WriteAllLines(
    Path.Combine(folder.FullName, "sample.csv"),
    ["meter,pi", .. Enumerable.Range(0, Files.Meters).Select(meter => $"M{meter},0.1")]);

Console.WriteLine("| Format | 96,000 readings | 960,000 readings | Ratio of CPU time | Same result as CSV |");
Console.WriteLine("|---|---|---|---|---|");
string? expected = null;
foreach (var (name, write) in Files.Formats)
{
    var small = Measure(stream => write(stream, 20));
    var large = Measure(stream => write(stream, 200));
    expected ??= large.Output;
    var isSame = large.ExitCode == 0 && large.Output == expected;
    Console.WriteLine(
        $"| {name} | {small} | {large} | {large.Seconds / small.Seconds:F1} | {(isSame ? "yes" : "NO")} |");
}

var few = AvroMessages.SecondsFor(96_000);
var many = AvroMessages.SecondsFor(960_000);
Console.WriteLine($"| Avro messages, decoding alone | {few:F2} s | {many:F2} s | {many / few:F1} | |");

Console.WriteLine("\n| Beyond a limit | Cost | Exit code | Message |\n|---|---|---|---|");
foreach (var (name, write) in Files.Bombs)
{
    var run = Measure(write);
    Console.WriteLine($"| {name} | {run} | {run.ExitCode} | {run.Error.Replace(file, "")} |");
}

folder.Delete(recursive: true);

Run Measure(Action<Stream> write)
{
    using (var stream = File.Create(file))
    {
        write(stream);
    }

    var tool = Path.Combine(AppContext.BaseDirectory, "streamsurvey.dll");
    var usage = Path.Combine(folder.FullName, "usage");
    var start = new ProcessStartInfo(
        "/usr/bin/time", ["-o", usage, "-f", "%U %S %M", "dotnet", tool, "estimate", survey, file, "--format", "csv"])
    {
        RedirectStandardOutput = true,
        RedirectStandardError = true,
        Environment = { ["DOTNET_GCHeapHardLimit"] = $"{384 << 20:X}" },
    };
    using var process = Process.Start(start)!;
    var error = process.StandardError.ReadToEndAsync();
    var output = process.StandardOutput.ReadToEnd();
    process.WaitForExit();
    var used = Array.ConvertAll(
        File.ReadLines(usage).Last().Split(' '), text => double.Parse(text, CultureInfo.InvariantCulture));
    return new Run(process.ExitCode, output, error.Result.Trim().Split('\n')[^1], used[0] + used[1], used[2] / 1024);
}

/// <summary>One command's outcome, its CPU time and its peak resident memory.</summary>
internal sealed record Run(int ExitCode, string Output, string Error, double Seconds, double Mebibytes)
{
    public override string ToString() => $"{Seconds:F1} s, {Mebibytes:F0} MiB";
}
