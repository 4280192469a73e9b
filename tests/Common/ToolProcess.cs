using System.Collections.Concurrent;
using System.Diagnostics;

namespace StreamSurvey.Testing;

/// <summary>
/// The real <c>streamsurvey</c> executable as a child process, for test projects that reference src/Cli.
/// </summary>
internal sealed class ToolProcess : IDisposable
{
    private readonly Process _process;
    private readonly ConcurrentQueue<string> _output = new();
    private readonly ConcurrentQueue<string> _error = new();

    public ToolProcess(
        IEnumerable<string> arguments, IReadOnlyDictionary<string, string>? environment = null, byte[]? input = null,
        string program = "streamsurvey.dll", string folder = "")
    {
        var start = new ProcessStartInfo("dotnet", [Path.Combine(AppContext.BaseDirectory, program), .. arguments])
        {
            WorkingDirectory = folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach (var (name, value) in environment ?? new Dictionary<string, string>())
        {
            start.Environment[name] = value;
        }

        _process = Process.Start(start)!;
        _process.OutputDataReceived += (_, line) => Keep(_output, line.Data);
        _process.ErrorDataReceived += (_, line) => Keep(_error, line.Data);
        _process.BeginOutputReadLine();
        _process.BeginErrorReadLine();
        _process.StandardInput.BaseStream.Write(input ?? []);
        _process.StandardInput.Close();
    }

    public int Id => _process.Id;

    public bool HasExited => _process.HasExited;

    public int ExitCode => _process.ExitCode;

    public string Output => string.Join('\n', _output);

    public string Error => string.Join('\n', _error);

    /// <summary>Runs a command to its end.</summary>
    public static async Task<(int ExitCode, string Output, string Error)> RunAsync(params string[] arguments)
    {
        using var tool = new ToolProcess(arguments);
        await tool.WaitForExitAsync();
        return (tool.ExitCode, tool.Output, tool.Error);
    }

    public Task WaitForExitAsync() => _process.WaitForExitAsync().WaitAsync(Eventually.Patience);

    /// <summary>Sends SIGTERM, and waits for the exit.</summary>
    public async Task TerminateAsync()
    {
        using var signal = Process.Start("sh", ["-c", $"kill -TERM {Id}"]);
        await WaitForExitAsync();
    }

    /// <summary>SIGKILL: the process gets no chance to tidy up.</summary>
    public void Kill()
    {
        _process.Kill();
        _process.WaitForExit();
    }

    public void Dispose()
    {
        Kill();
        _process.Dispose();
    }

    private static void Keep(ConcurrentQueue<string> lines, string? line)
    {
        if (line is not null)
        {
            lines.Enqueue(line);
        }
    }
}
