using StreamSurvey.Contracts;

namespace StreamSurvey.Surveys;

/// <summary>What a key may consult besides its own value. Copies share the problems and the deferred checks.</summary>
/// <param name="Problems">Gathers the faults.</param>
internal sealed record Scope(Problems Problems)
{
    /// <summary>The settings of the groups that were read before this one, and the defaults of the rest.</summary>
    public SurveySettings Settings { get; init; } = new();

    /// <summary>The survey's folder, from which the paths in it start.</summary>
    public string Folder { get; init; } = "";

    /// <summary>The sample. Only the keys of <see cref="SurveyKeys.WithSample"/> have it.</summary>
    public SampleFile? SampleFile { get; init; }

    /// <summary>Comes with <see cref="SampleFile"/>. It is 0 where its own key is faulty.</summary>
    public long PopulationSize { get; init; }

    /// <summary>Whether the entry belongs to an earlier wave, whose totals are of another population.</summary>
    public bool IsInherited { get; init; }

    /// <summary>Gathers the path of every file that a key names, whether or not it can be read.</summary>
    public ISet<string> Files { get; init; } = new HashSet<string>();

    /// <summary>The checks that wait for the whole survey.</summary>
    public List<Action<Survey>> DeferredChecks { get; } = [];

    /// <summary>The file that a key names. A path written on Windows works elsewhere too.</summary>
    public string Locate(string relativePath)
    {
        var path = Path.Combine(Folder, relativePath);
        path = File.Exists(path) ? path : Path.Combine(Folder, relativePath.Replace('\\', '/'));
        Files.Add(path);
        return path;
    }
}
