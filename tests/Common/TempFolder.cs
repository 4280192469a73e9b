namespace StreamSurvey.Testing;

/// <summary>A scratch folder that is deleted on disposal.</summary>
internal sealed class TempFolder : IDisposable
{
    public string Root { get; } = Directory.CreateTempSubdirectory("streamsurvey-test-").FullName;

    public string PathOf(string name) => Path.Combine(Root, name);

    /// <summary>Writes UTF-8 text, and returns the file's path.</summary>
    public string Write(string name, string text)
    {
        var path = PathOf(name);
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        File.WriteAllText(path, text);
        return path;
    }

    public void Dispose() => Directory.Delete(Root, recursive: true);
}
