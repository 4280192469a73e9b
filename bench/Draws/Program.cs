// Times each design from sizes to a sample, beside simple random sampling: dotnet run -c Release --project bench/Draws
// With the arguments DESIGN METERS N it times that one case.
using System.Diagnostics;
using System.Globalization;
using MathNet.Numerics.Distributions;
using StreamSurvey.Statistics;

if (args is [var name, var frameSize, var sampleSize])
{
    Measure(Enum.Parse<SamplingDesign>(name, ignoreCase: true), Number(frameSize), Number(sampleSize));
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
