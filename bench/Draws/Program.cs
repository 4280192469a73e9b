// Times each design from sizes to a sample, beside simple random sampling: dotnet run -c Release --project bench/Draws
// With the arguments DESIGN METERS N it times that one case. With frames FOLDER it writes two frames of ten million
// meters, on which to time the whole of draw and redraw.
using System.Diagnostics;
using System.Globalization;
using MathNet.Numerics.Distributions;
using StreamSurvey.Statistics;

if (args is [var name, var frameSize, var sampleSize])
{
    Measure(Enum.Parse<SamplingDesign>(name, ignoreCase: true), Number(frameSize), Number(sampleSize));
    return;
}

if (args is ["frames", var folder])
{
    WriteFrames(folder, meters: 10_000_000);
    return;
}

Console.WriteLine("| Design | N | n | Plan, s | One draw, s | CPU in all, s | Peak memory, MB |");
Console.WriteLine("|---|---|---|---|---|---|---|");
foreach (var meters in new[] { 1_000_000, 10_000_000 })
{
    foreach (var design in Enum.GetValues<SamplingDesign>().OrderBy(design => design != SamplingDesign.Srs))
    {
        // A process for each case, so that the peak memory is that case's own.
        using var child = Process.Start(Environment.ProcessPath!, [$"{design}", $"{meters}", "10000"]);
        child.WaitForExit();
        Environment.ExitCode |= child.ExitCode;
    }
}

static int Number(string text) => int.Parse(text, CultureInfo.InvariantCulture);

// The second frame loses 4% of the meters and gains as many, and each size drifts by about 30%.
static void WriteFrames(string folder, int meters)
{
    const string Header = "meter,size,tariff";
    Directory.CreateDirectory(folder);
    using var first = File.CreateText(Path.Combine(folder, "first.csv"));
    using var second = File.CreateText(Path.Combine(folder, "second.csv"));
    first.WriteLine(Header);
    second.WriteLine(Header);
    var random = new Random(1);
    for (var k = 0; k < meters; k++)
    {
        var size = LogNormal.Sample(random, mu: 0, sigma: 1);
        var tariff = k % 5 == 0 ? "ToU" : "Std";
        var laterId = random.NextDouble() < 0.04 ? meters + k : k;
        first.WriteLine($"MAC{k:D10},{size:F4},{tariff}");
        second.WriteLine($"MAC{laterId:D10},{size * LogNormal.Sample(random, mu: 0, sigma: 0.3):F4},{tariff}");
    }
}

static void Measure(SamplingDesign design, int meters, int n)
{
    var sizes = new double[meters];
    LogNormal.Samples(new Random(1), sizes, mu: 0, sigma: 1);

    var cpuBefore = Environment.CpuUsage.TotalTime;
    var clock = Stopwatch.StartNew();
    var plan = SamplingPlan.Create(sizes, n, design);
    var planned = clock.Elapsed;
    var drawn = plan.Draw(seed: 0).Length;
    var drawing = clock.Elapsed - planned;
    var cpu = Environment.CpuUsage.TotalTime - cpuBefore;

    using var self = Process.GetCurrentProcess();
    Console.WriteLine($"| `{design.ToString().ToLowerInvariant()}` | {meters:N0} | {drawn:N0} | "
        + $"{planned.TotalSeconds:F2} | {drawing.TotalSeconds:F2} | {cpu.TotalSeconds:F2} | "
        + $"{self.PeakWorkingSet64 / 1e6:N0} |");
}
