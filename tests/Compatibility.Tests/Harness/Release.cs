using System.IO.Compression;
using System.Text.Json;

namespace StreamSurvey.Compatibility.Tests;

/// <summary>What one release stored and printed. The fixtures' README describes each file.</summary>
/// <param name="Version">Such as <c>1.0</c>.</param>
/// <param name="Surveys">The folders of the surveys that its stream ran.</param>
internal sealed record Release(string Version, string[] Surveys)
{
    public static IReadOnlyList<Release> All { get; } = [new("1.0", ["town"]), new("1.1", ["town", "village"])];

    public static TheoryData<string> Versions => [.. All.Select(release => release.Version)];

    /// <summary>The arguments that made each sample, by the sample's path.</summary>
    public Dictionary<string, string> Commands => Json<Dictionary<string, string>>("commands.json");

    private string Root => Repository.File($"tests/Compatibility.Tests/Fixtures/release-{Version}");

    public static Release Of(string version) => All.Single(release => release.Version == version);

    /// <summary>Copies a folder's files, so that a test may edit them. Returns the new folder's path.</summary>
    public static string Copy(string folder, TempFolder scratch, string name)
    {
        foreach (var file in Directory.GetFiles(folder))
        {
            scratch.Write($"{name}/{Path.GetFileName(file)}", File.ReadAllText(file));
        }

        return scratch.PathOf(name);
    }

    public string PathOf(string name) => Path.Combine(Root, name);

    public string Text(string name) => File.ReadAllText(PathOf(name));

    public T Json<T>(string name) => Parse<T>(Text(name));

    /// <summary>Reads a file that has a JSON value on each line. A large one is kept as <c>NAME.gz</c>.</summary>
    public List<T> JsonLines<T>(string name)
    {
        using var reader = File.Exists(PathOf(name))
            ? File.OpenText(PathOf(name))
            : new StreamReader(new GZipStream(File.OpenRead(PathOf($"{name}.gz")), CompressionMode.Decompress));
        return [.. Changes.Lines(reader.ReadToEnd()).Select(Parse<T>)];
    }

    /// <summary>Splits a frozen command line, and replaces its placeholders by paths.</summary>
    public string[] Arguments(string command, string outputFolder) =>
        [.. command.Split(' ').Select(argument => argument.Replace("{frozen}", Root).Replace("{out}", outputFolder))];

    private static T Parse<T>(string json) => JsonSerializer.Deserialize<T>(json, JsonSerializerOptions.Web)!;
}
