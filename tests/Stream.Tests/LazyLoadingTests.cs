using System.IO.Compression;
using System.Text.RegularExpressions;
using ParquetSharp;

namespace StreamSurvey.Stream.Tests;

/// <summary>The libraries of the optional formats cost nothing until their format is met.</summary>
public sealed partial class LazyLoadingTests
{
    private static readonly Dictionary<string, string> Hooked =
        new() { ["DOTNET_STARTUP_HOOKS"] = typeof(StartupHook).Assembly.Location };

    [Theory]
    [InlineData("csv", "")]
    [InlineData("zip", "System.IO.Hashing")]
    [InlineData("parquet", "ParquetSharp")]
    public async Task Estimate_LoadsOnlyWhatItsFileNeeds(string format, string libraries)
    {
        using var folder = new TempFolder();
        folder.Write("sample.csv", "meter,pi\nA,1\n");
        var survey = folder.Write("survey.json", """{"name": "t", "populationSize": 1, "sample": "sample.csv"}""");
        folder.Write("in/csv", "meter,time,value\nA,1705320000,1\n");
        ZipFile.CreateFromDirectory(folder.PathOf("in"), folder.PathOf("zip"));
        File.Copy(folder.PathOf("in/csv"), folder.PathOf("csv"));
        WriteParquet(folder.PathOf("parquet"));

        using var tool = new ToolProcess(["estimate", survey, folder.PathOf(format)], Hooked);
        await tool.WaitForExitAsync();

        Assert.Equal((0, libraries), (tool.ExitCode, Loaded(tool)));
    }

    [Fact]
    public async Task Run_OnPlainJson_LoadsNone()
    {
        using var deployment = await Deployment.CreateAsync();
        var survey = Equal(windowSlots: 2);
        using var tool = new ToolProcess(
            ["run", deployment.Save(survey), .. deployment.Flags, "--urls", "http://127.0.0.1:0"], Hooked);

        deployment.Send(0, [0, 0, 0, 0, 1, 0]);
        deployment.Play(Loads(10, 0, 2));
        await deployment.ReachesAsync(survey, Loads(10, 0, 2));

        Assert.Contains("Loaded Confluent.Kafka", tool.Error);
        Assert.Equal("", Loaded(tool));
    }

    private static string Loaded(ToolProcess tool) =>
        string.Join(' ', Optional().Matches(tool.Error).Select(match => match.Groups[1].Value));

    [GeneratedRegex(@"Loaded (Parquet\S*|Apache\S*|Avro|Newtonsoft\S*|Confluent\.Schema\S*|System\.IO\.Hashing)")]
    private static partial Regex Optional();

    private static void WriteParquet(string path)
    {
        string[] cells = ["A", "1705320000", "1"];
        using var file = new ParquetFileWriter(
            path, [new Column<string>("meter"), new Column<string>("time"), new Column<string>("value")]);
        using var group = file.AppendRowGroup();
        foreach (var cell in cells)
        {
            using var column = group.NextColumn().LogicalWriter<string>();
            column.WriteBatch([cell]);
        }

        file.Close();
    }
}
