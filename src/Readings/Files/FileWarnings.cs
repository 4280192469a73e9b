using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>The doubts of a command's files. A doubt that many files share is told once, with their number.</summary>
internal sealed class FileWarnings
{
    private readonly List<Entry> _entries = [];

    /// <param name="file">Null for a doubt about all of the files together.</param>
    /// <param name="warning">Its message follows the file's name.</param>
    /// <param name="kind">Tells apart the doubts that share a code.</param>
    public void Add(string? file, Warning warning, string kind = "")
    {
        // One file's doubts all differ, so only another file's can be the same doubt again.
        var same =
            _entries.Find(entry => entry.Warning.Code == warning.Code && entry.Kind == kind && entry.LastFile != file);
        if (same is null || file is null)
        {
            _entries.Add(new Entry(file, warning, kind));
            return;
        }

        same.LastFile = file;
        same.OtherFiles++;
    }

    public List<Warning> ToList() => _entries.ConvertAll(entry => entry.Warning with { Message = entry.ToString() });

    private sealed class Entry(string? file, Warning warning, string kind)
    {
        private readonly string? _firstFile = file;

        public Warning Warning => warning;

        public string Kind => kind;

        public string? LastFile { get; set; } = file;

        public int OtherFiles { get; set; }

        public override string ToString()
        {
            var others = OtherFiles > 0 ? $" The like holds for {UserText.Count(OtherFiles, "other file")}." : "";
            return _firstFile is null ? warning.Message : $"{_firstFile}: {warning.Message}{others}";
        }
    }
}
