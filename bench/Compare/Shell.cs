using System.Diagnostics;
using System.Globalization;

namespace StreamSurvey.Compare;

/// <summary>Runs other programs.</summary>
internal static class Shell
{
    public static Process Start(string program, params IEnumerable<string> arguments)
    {
        var start =
            new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true };

        // Some machines pin OpenBLAS to an old kernel, which would slow the peer.
        start.Environment.Remove("OPENBLAS_CORETYPE");
        start.Environment.Remove("OPENBLAS_L2_SIZE");
        return Process.Start(start)!;
    }

    public static (string Output, string Error) Run(string program, params IEnumerable<string> arguments)
    {
        using var process = Start(program, arguments);
        var error = process.StandardError.ReadToEndAsync();
        var output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0
            ? (output, error.Result)
            : throw new InvalidOperationException($"{program} failed:\n{output}\n{error.Result}");
    }

    /// <summary>A whole process's wall time, and its peak resident memory from GNU time.</summary>
    public static (double Seconds, double Mebibytes, string Output) Measure(params IEnumerable<string> command)
    {
        var clock = Stopwatch.StartNew();
        var (output, error) = Run("/usr/bin/time", ["-f", "%M", .. command]);
        var seconds = clock.Elapsed.TotalSeconds;
        var peakKibibytes = double.Parse(error.TrimEnd().Split('\n')[^1], CultureInfo.InvariantCulture);
        return (seconds, peakKibibytes / 1024, output);
    }
}

/// <summary>The tool as a user has it: packed and installed, in a scratch folder, on first use.</summary>
internal sealed class PackedTool : IDisposable
{
    public string Scratch { get; } = Directory.CreateTempSubdirectory("streamsurvey-bench-").FullName;

    /// <summary>STREAMSURVEY_BENCH_TOOL names another executable to measure, such as an earlier release.</summary>
    public string Command => field ??= Environment.GetEnvironmentVariable("STREAMSURVEY_BENCH_TOOL") ?? Install();

    public void Dispose() => Directory.Delete(Scratch, recursive: true);

    private string Install()
    {
        Shell.Run(
            "dotnet", "pack", "src/Cli", "--output", Scratch, "--artifacts-path", Path.Combine(Scratch, "build"),
            "--disable-build-servers");
        Shell.Run("dotnet", "tool", "install", "StreamSurvey", "--tool-path", Scratch, "--source", Scratch);
        return Path.Combine(Scratch, "streamsurvey");
    }
}
