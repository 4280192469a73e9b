using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>The doubts of a command's files. A doubt that many files share is told once, with their number.</summary>
internal sealed class FileWarnings
{
    private readonly List<(string? File, Warning Warning, string Kind)> _entries = [];

    /// <param name="file">Null for a doubt about all of the files together.</param>
    /// <param name="warning">Its message follows the file's name.</param>
    /// <param name="kind">Tells apart the doubts that share a code.</param>
    public void Add(string? file, Warning warning, string kind = "") => _entries.Add((file, warning, kind));

    /// <summary>Of each kind, the first file's doubts are told in full.</summary>
    public List<Warning> ToList() =>
    [
        .. from entry in _entries
           group entry by (entry.Warning.Code, entry.Kind, entry.File is null) into alike
           let files = alike.DistinctBy(entry => entry.File).Count()
           let others = files > 1 ? $" The like holds for {UserText.Count(files - 1, "other file")}." : ""
           from entry in alike.Where(entry => entry.File == alike.First().File)
           let place = entry.File is null ? "" : $"{entry.File}: "
           select entry.Warning with { Message = $"{place}{entry.Warning.Message}{others}" },
    ];
}
