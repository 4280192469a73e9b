using StreamSurvey.Contracts;

namespace StreamSurvey.Surveys;

/// <summary>A survey's last wave, with what its folder says of it beyond the loaded values.</summary>
internal sealed class LastWave
{
    /// <summary>The values that are domains, for each column of which the survey leaves some out.</summary>
    private readonly Dictionary<string, HashSet<string>> _chosenValues = [];

    /// <param name="path">A <c>survey.json</c>, or a folder that holds one.</param>
    public LastWave(string path)
    {
        SurveyPath = SurveyLoader.PathOf(path);
        var scope = new Scope(new Problems()) { Folder = Path.GetDirectoryName(SurveyPath) ?? "" };
        var root = Entry.Root(SurveyLoader.ReadJson(SurveyPath), scope);
        SurveyBytes = File.ReadAllBytes(SurveyPath);
        Survey = SurveyLoader.Load(SurveyPath, []);
        Wave = Survey.Waves[^1];
        if (Wave.Sample.Clusters is not null)
        {
            throw new InputException(
                $"{UserText.Plain(SurveyPath)}: the last wave was drawn in clusters, and redraw draws single meters. "
                + "Draw the next sample yourself, or with draw, and add it to the key waves.");
        }

        Supplies = new Supplies(Survey.Changes);

        List<Entry> owners = [root, .. root[TimelineKeys.Waves].Children()];
        SamplePath = scope.Locate(owners[^1]["sample"].Text);
        var columns = owners.Select(owner => owner["domains"]).LastOrDefault(entry => entry.IsGiven)?.Children() ?? [];
        DomainColumns = [.. columns.Select(column => column.Name)];
        Totals = TotalsChoice.Of(owners.Select(CalibrationKeys.EntryOf).LastOrDefault(entry => entry.IsGiven));
        var file = SampleFile.Read(SamplePath, [.. DomainColumns], scope.Problems, Survey.Input.Encoding)
            ?? throw scope.Problems.ToException();
        foreach (var column in columns)
        {
            var listed = column.Children().Select(value => value.Name).ToHashSet();
            if (listed.Count > 0 && file.Columns[column.Name].Any(label => label.Length > 0 && !listed.Contains(label)))
            {
                _chosenValues[column.Name] = listed;
            }
        }
    }

    public string SurveyPath { get; }

    /// <summary>The survey's file as it was before it was loaded, by which a later edit is noticed.</summary>
    public byte[] SurveyBytes { get; }

    public Survey Survey { get; }

    public Wave Wave { get; }

    public Supplies Supplies { get; }

    public string SamplePath { get; }

    /// <summary>The sample's columns that define its domains.</summary>
    public IReadOnlyList<string> DomainColumns { get; }

    /// <summary>The columns of the latest wave that states totals, which the next one gets from its frame.</summary>
    public TotalsChoice? Totals { get; }

    /// <summary>
    /// Whether the next wave has this domain. A column that listed all its values takes new ones too.
    /// </summary>
    public bool Wants(string column, string value) =>
        !_chosenValues.TryGetValue(column, out var chosen) || chosen.Contains(value);
}
