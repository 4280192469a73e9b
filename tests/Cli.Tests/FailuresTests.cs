using StreamSurvey.Contracts;
using StreamSurvey.Kafka;

namespace StreamSurvey.Cli.Tests;

public sealed class FailuresTests : IDisposable
{
    private static readonly Dictionary<string, string> _smallHeap = new() { ["DOTNET_GCHeapHardLimit"] = "0x4000000" };

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    /// <summary>
    /// The replicate weights do not fit: on the warm-up's thread and the main one, or in a parallel loop.
    /// </summary>
    [Theory]
    [InlineData("estimate {survey} {readings} --set replicates=100000")]
    [InlineData("study {frame} {readings} --n 2000 --draws 4 --set window=1h --set replicates=100000")]
    public async Task Command_WithA64MiBHeap_SaysInOneLineThatItRanOut(string command)
    {
        using var tool = new ToolProcess(Arguments(command), _smallHeap);
        await tool.WaitForExitAsync();

        Assert.Equal($"error: {MemoryShortage.Message}", tool.Error.Split('\n')[^1]);
        Assert.Equal(1, tool.ExitCode);
        Assert.Single(tool.Error.Split('\n'), line => line.Contains("memory", StringComparison.OrdinalIgnoreCase));
        Assert.DoesNotContain("   at ", tool.Error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Run_WhenItsOnlySurveyRunsOutOfMemory_LogsTheRemedyAndNoStack()
    {
        using var broker = new EmbeddedBroker();
        var bootstrap = $"--bootstrap {broker.Bootstrap}";
        Assert.Equal(0, (await ToolProcess.RunAsync(Arguments($"send {{survey}} {{readings}} {bootstrap}"))).ExitCode);

        var run = Arguments($"run {{survey}} {bootstrap} --set replicates=100000 --urls http://127.0.0.1:0");
        using var tool = new ToolProcess(run, _smallHeap);
        await tool.WaitForExitAsync();

        Assert.Equal(1, tool.ExitCode);
        Assert.Contains(MemoryShortage.Message, tool.Error, StringComparison.Ordinal);
        Assert.DoesNotContain("   at ", tool.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void MemoryShortage_IsFoundAtAnyDepth()
    {
        var wrapped = new TypeInitializationException("T", new InsufficientMemoryException());

        Assert.True(MemoryShortage.Caused(new AggregateException(new IOException(), new AggregateException(wrapped))));
        Assert.False(MemoryShortage.Caused(new AggregateException(new IOException("", new FormatException()))));
    }

    /// <summary>Writes the files of 4,000 meters, and puts their paths into the command.</summary>
    private string[] Arguments(string command)
    {
        Table("sample.csv", "meter,pi", _ => "0.1");
        var paths = new Dictionary<string, string>
        {
            ["{survey}"] = _folder.Write("s.json", """{"name":"s","populationSize":40000,"sample":"sample.csv"}"""),
            ["{frame}"] = Table("frame.csv", "meter,size", _ => "1"),
            ["{readings}"] = Table("r.csv", "meter,2024-01-15T00:00Z,2024-01-15T00:30Z", m => $"{m % 7},{m % 5}"),
        };
        return [.. command.Split(' ').Select(word => paths.GetValueOrDefault(word, word))];
    }

    private string Table(string name, string header, Func<int, string> cells)
    {
        var rows = Enumerable.Range(0, 4000).Select(meter => $"m{meter},{cells(meter)}");
        return _folder.Write(name, string.Join('\n', rows.Prepend(header)));
    }
}
