using System.Text.Json;

namespace StreamSurvey.Compatibility.Tests;

/// <summary>What release 1.0 stored and printed. The folder's README describes each file.</summary>
internal static class Frozen
{
    public static string Root { get; } = Repository.File("tests/Compatibility.Tests/Fixtures/release-1.0");

    public static string PathOf(string name) => Path.Combine(Root, name);

    public static string Text(string name) => File.ReadAllText(PathOf(name));

    public static T Json<T>(string name) => Parse<T>(Text(name));

    /// <summary>Reads a file that has a JSON value on each line.</summary>
    public static List<T> JsonLines<T>(string name) => [.. File.ReadLines(PathOf(name)).Select(Parse<T>)];

    /// <summary>The arguments that made a sample, with their placeholders replaced by paths.</summary>
    public static string[] Arguments(string sample, string outputFolder) =>
    [
        .. Json<Dictionary<string, string>>("commands.json")[sample]
            .Split(' ')
            .Select(argument => argument.Replace("{frozen}", Root).Replace("{out}", outputFolder)),
    ];

    private static T Parse<T>(string json) => JsonSerializer.Deserialize<T>(json, JsonSerializerOptions.Web)!;
}
