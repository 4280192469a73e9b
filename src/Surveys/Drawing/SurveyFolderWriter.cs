using System.Text.Json.Nodes;
using StreamSurvey.Contracts;

namespace StreamSurvey.Surveys;

/// <summary>Writes a drawn sample as a folder that <see cref="SurveyLoader"/> takes as it is.</summary>
internal sealed class SurveyFolderWriter
{
    public const string SampleName = "sample.csv";
    public const string SummaryName = "design.txt";

    private const string SurveyName = "survey.json";

    /// <summary>The survey comes last, so that a folder which has one is whole.</summary>
    private static readonly string[] _files = [SampleName, DesignRecord.PathFor(SampleName), SummaryName, SurveyName];

    private readonly string _folder;
    private readonly bool _replace;

    /// <summary>Checks all that it can before the frame is read.</summary>
    public SurveyFolderWriter(string folder, DesignChoice choice, bool replace)
    {
        _folder = folder;
        _replace = replace;
        if (string.IsNullOrWhiteSpace(folder) || File.Exists(folder))
        {
            throw new InputException(
                $"--out: {UserText.Quote(folder)} is not a folder. Name a new folder, or one that holds no survey.");
        }

        if (!replace && _files.Select(name => Path.Combine(folder, name)).FirstOrDefault(Path.Exists) is { } existing)
        {
            throw new InputException(
                $"{UserText.Plain(existing)} exists already. "
                + "Choose another --out, or add --force to replace that survey.");
        }

        SampleWriter.CheckColumns(choice);
    }

    public string SurveyPath => Path.Combine(_folder, SurveyName);

    /// <summary>Writes a draft and loads it first, so that the folder only ever gets a survey that works.</summary>
    public Survey Write(DrawnSample drawn)
    {
        var draft = Directory.CreateTempSubdirectory("streamsurvey-draft-").FullName;
        try
        {
            TextWriting.Create(Path.Combine(draft, SampleName), SampleWriter.Lines(drawn));
            TextWriting.Create(Path.Combine(draft, SummaryName), drawn.Summary());
            TextWriting.Create(Path.Combine(draft, SurveyName), [TextWriting.Json(Definition(drawn))]);
            var samplePath = Path.Combine(draft, SampleName);
            var record = DesignRecord.Of(drawn, Fingerprint.Of(drawn.Frame, drawn.Choice.Strata), samplePath);
            TextWriting.Create(DesignRecord.PathFor(samplePath), [record.ToJson()]);
            var survey = LoadDraft(draft);
            SampleWriter.CheckIds(drawn, survey.Sample);

            Directory.CreateDirectory(_folder);
            if (_replace)
            {
                File.Delete(SurveyPath);
            }

            Array.ForEach(_files, name => File.Move(Path.Combine(draft, name), Path.Combine(_folder, name), _replace));
            return survey;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new InputException(
                $"--out: cannot write to {UserText.Plain(_folder)}. "
                + $"{UserText.Plain(failure.Message)} Choose another folder.");
        }
        finally
        {
            Directory.Delete(draft, recursive: true);
        }
    }

    /// <summary>
    /// The frame's reader finds bad labels by line. Any other refusal must not name the draft's folder.
    /// </summary>
    private static Survey LoadDraft(string draft)
    {
        try
        {
            return SurveyLoader.Load(draft, []);
        }
        catch (InputException refusal)
        {
            var prefix = UserText.Plain(draft + Path.DirectorySeparatorChar);
            var problems = refusal.Problems.Select(problem => problem.Replace(prefix, "", StringComparison.Ordinal));
            throw new InputException(
                ["This frame and these options give a survey that cannot be loaded. Nothing is written.", .. problems]);
        }
    }

    private JsonObject Definition(DrawnSample drawn)
    {
        var folderName = UserText.Plain(new DirectoryInfo(_folder).Name, longest: 90).Trim();
        var survey = new JsonObject
        {
            ["schemaVersion"] = SurveyLoader.SchemaVersion,
            ["name"] = folderName is "" or "/" ? "survey" : folderName,
            ["fill"] = "history",
        };
        SampleWriter.AddKeys(survey, drawn, SampleName);
        survey["periods"] = new JsonArray("1h", "1d");
        survey["alerts"] = new JsonArray(new JsonObject { ["name"] = "unusualLoad", ["anomaly"] = 4.5 });
        return survey;
    }
}
