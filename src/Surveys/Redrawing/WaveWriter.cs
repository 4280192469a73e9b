using System.Text.Json;
using System.Text.Json.Nodes;
using StreamSurvey.Contracts;

namespace StreamSurvey.Surveys;

/// <summary>
/// Adds a wave to a survey's folder. The wave's files are all new, and <c>survey.json</c> is replaced last, by a
/// rename. So a reader finds the old survey or the new one, and a failure has only to delete what it wrote.
/// </summary>
internal sealed class WaveWriter
{
    private readonly LastWave _last;
    private readonly string _stem;
    private readonly List<string> _created = [];

    /// <summary>Checks all that it can before the frames are read.</summary>
    public WaveWriter(LastWave last)
    {
        _last = last;
        _stem = Path.Combine(Path.GetDirectoryName(last.SurveyPath) ?? "", $"wave-{last.Survey.Waves.Count + 1}");
        if (new FileInfo(last.SurveyPath).LinkTarget is not null)
        {
            throw new InputException(
                $"{UserText.Plain(last.SurveyPath)} is a link, which redraw would replace. "
                + "Redraw in the folder that holds the survey's own files, and then publish it again.");
        }

        string[] paths = [SamplePath, RecordPath, ConnectPath, ReleasePath, DraftPath];
        if (paths.Where(Path.Exists).ToList() is [_, ..] existing)
        {
            throw new InputException(
            [
                .. existing.Select(path => $"{UserText.Plain(path)} exists already, and redraw replaces no file. "
                    + "If it is left from a wave that was removed or interrupted, delete it."),
            ]);
        }
    }

    public string SamplePath => $"{_stem}.csv";

    public string ConnectPath => $"{_stem}.connect.csv";

    public string ReleasePath => $"{_stem}.release.csv";

    private string RecordPath => DesignRecord.PathFor(SamplePath);

    private string DraftPath => $"{_stem}.draft.json";

    /// <summary>The survey with its new wave. It is loaded from a draft first, so it is one that works.</summary>
    public Survey Write(NextWave next)
    {
        try
        {
            Create(DraftPath, Draft(next));
            Create(SamplePath, TextWriting.Bytes(SampleWriter.Lines(next.Drawn)));
            Create(ConnectPath, MeterList(next.Connect));
            Create(ReleasePath, MeterList(next.Release));
            var record = DesignRecord.Of(next.Drawn, next.FrameFingerprint, SamplePath);
            Create(RecordPath, TextWriting.Bytes([record.ToJson()]));
            var survey = LoadDraft();
            SampleWriter.CheckIds(next.Drawn, survey.LaterWaves[^1].Sample);
            ReplaceSurvey();
            _created.Clear();
            return survey;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new InputException(
                $"The wave cannot be written beside {UserText.Plain(_last.SurveyPath)}, and the folder is as it was. "
                + UserText.Plain(failure.Message));
        }
        finally
        {
            _created.ForEach(File.Delete);
        }
    }

    private static byte[] MeterList(IEnumerable<string> ids) =>
        TextWriting.Bytes(ids.Select(SpreadsheetText.Of).Prepend("meter"));

    private byte[] Draft(NextWave next)
    {
        var wave = new JsonObject { ["from"] = next.Request.From.ToString() };
        SampleWriter.AddKeys(wave, next.Drawn, Path.GetFileName(SamplePath));
        if (_last.DomainColumns.Count > 0)
        {
            wave["domains"] ??= new JsonObject();
        }

        try
        {
            return SurveyEdit.AddWave(_last.SurveyBytes, wave);
        }
        catch (JsonException)
        {
            throw new InputException(
                $"{UserText.Plain(_last.SurveyPath)}: redraw cannot edit a file in this form. Save it as plain UTF-8.");
        }
    }

    /// <summary>The bytes reach the disk before the survey names them.</summary>
    private void Create(string path, byte[] bytes)
    {
        using var file = new FileStream(path, FileMode.CreateNew, FileAccess.Write);
        _created.Add(path);
        file.Write(bytes);
        file.Flush(flushToDisk: true);
    }

    private Survey LoadDraft()
    {
        try
        {
            return SurveyLoader.Load(DraftPath, []);
        }
        catch (InputException refusal)
        {
            var problems = refusal.Problems.Select(
                problem => problem.Replace(DraftPath, _last.SurveyPath, StringComparison.Ordinal));
            throw new InputException(
                ["With this wave, the survey could not be loaded. Nothing is written.", .. problems]);
        }
    }

    private void ReplaceSurvey()
    {
        if (!File.ReadAllBytes(_last.SurveyPath).AsSpan().SequenceEqual(_last.SurveyBytes))
        {
            throw new InputException(
                $"{UserText.Plain(_last.SurveyPath)} was edited while redraw ran. Nothing is written. Run it again.");
        }

        if (!OperatingSystem.IsWindows())
        {
            File.SetUnixFileMode(DraftPath, File.GetUnixFileMode(_last.SurveyPath));
        }

        File.Move(DraftPath, _last.SurveyPath, overwrite: true);
    }
}
