using System.Text.Json;
using StreamSurvey.Contracts;
using StreamSurvey.Readings;

namespace StreamSurvey.Surveys;

/// <summary>
/// Reads and checks a survey and its sample. One <see cref="InputException"/> lists every problem, by key or line.
/// </summary>
internal static class SurveyLoader
{
    public const int SchemaVersion = 1;

    /// <param name="path">A <c>survey.json</c>, or a folder that holds one.</param>
    /// <param name="overrides">Each is <c>key=value</c>, with dots between nested keys.</param>
    /// <param name="files">
    /// Receives the path of each file that the loader read or tried to read, even if it then refuses the survey.
    /// </param>
    public static Survey Load(string path, IReadOnlyList<string> overrides, ISet<string>? files = null)
    {
        path = PathOf(path);
        var problems = new Problems();
        var scope = new Scope(problems)
        {
            Folder = Path.GetDirectoryName(path) ?? "",
            Files = files ?? new HashSet<string>(),
        };
        scope.Files.Add(path);
        var root = Open(ReadJson(path), overrides, scope);
        SurveyKeys.All().Require(root);

        var source = SampleKeys.All.Read(root, new SampleSource());
        var settings = ReadSettings(root);
        root = root.In(scope with { Settings = settings });
        var first = WaveReader.Read(root, source, UnixTime.Epoch, earlier: []) ?? throw problems.ToException();
        var survey = TimelineKeys.All.Read(root, new Survey(settings) { FirstWave = first });
        foreach (var check in scope.DeferredChecks)
        {
            check(survey);
        }

        problems.ThrowIfAny();
        return MemoryChecks.WithAffordableHistory(survey);
    }

    /// <summary>The <c>survey.json</c> that a path means: itself, or the one in that folder.</summary>
    public static string PathOf(string path) => Directory.Exists(path) ? Path.Combine(path, "survey.json") : path;

    /// <summary>The defaults and the overrides, for commands that draw their own samples.</summary>
    public static SurveySettings Settings(IReadOnlyList<string> overrides)
    {
        var problems = new Problems();
        var root = Open(Setting.EmptyObject("", "--set"), overrides, new Scope(problems));
        foreach (var key in SurveyKeys.OfTheSample.Where(key => root[key.Name].IsGiven))
        {
            root[key.Name].Refuse("this command works it out from the population. Leave it out.");
        }

        var settings = ReadSettings(root);
        problems.ThrowIfAny();
        return settings;
    }

    /// <summary>Applies the overrides, and checks the version and the names of the top-level keys.</summary>
    private static Entry Open(Setting setting, IReadOnlyList<string> overrides, Scope scope)
    {
        foreach (var assignment in overrides)
        {
            setting.Override(assignment, scope.Problems);
        }

        RefuseLaterVersion(setting);
        var root = Entry.Root(setting, scope);
        root.CheckKeys(SurveyKeys.All().Names());
        return root;
    }

    /// <summary>A later version's keys would only be reported as unknown, so its number is reported alone.</summary>
    private static void RefuseLaterVersion(Setting setting)
    {
        var entry = Entry.Root(setting, new Scope(new Problems()))[IdentityKeys.SchemaVersion];
        if (entry.IsGiven && new WholeType().TryRead(entry, out var version) && version > SchemaVersion)
        {
            throw new InputException(
                $"{setting.Origin}: {entry.Name}: it is {version}, and this release reads version {SchemaVersion}. "
                + "Upgrade StreamSurvey.");
        }
    }

    private static SurveySettings ReadSettings(Entry root)
    {
        var settings = new SurveySettings();
        foreach (var group in SurveyKeys.Settings)
        {
            settings = group.Read(root.In(root.Scope with { Settings = settings }), settings);
        }

        return settings;
    }

    /// <summary>The file as it is written, with no check of its keys.</summary>
    public static Setting ReadJson(string path, string? encoding = null)
    {
        const string Example = """such as { "name": "london", "populationSize": 4273, "sample": "sample.csv" }""";
        using var file = Format1Text.Open(path, encoding, out var isLegacy, mostBytes: 4 * FileLimits.LineLength);
        if (FileFormats.Of(file.Unpacked()) is ITableFormat)
        {
            throw new InputException($"{file.Name}: this is a table. The survey comes first, and is JSON {Example}.");
        }

        var json = file.OpenText().ReadToEnd().Replace("\r\n", "\n").Replace('\r', '\n');
        try
        {
            if (Setting.Parse("", file.Name, json.Trim('\uFEFF')) is not { Kind: SettingKind.Object } root)
            {
                throw new InputException($"{file.Name}: a survey is one JSON object, {Example}.");
            }

            // A survey that is not UTF-8 is in the encoding that it states for its other files.
            var stated = Entry.Root(root, new Scope(new Problems()))["input"]["encoding"].Text;
            var isMisread = isLegacy && encoding is null && stated.Length > 0;
            return isMisread && !file.IsPipe ? ReadJson(path, stated) : root;
        }
        catch (JsonException failure)
        {
            var cause = UserText.Plain(failure.Message.Split(" LineNumber:")[0]);
            throw new InputException(
                $"{file.Name}, line {failure.LineNumber + 1 ?? 1}: this is not valid JSON. "
                + $"{cause} A survey is an object {Example}.");
        }
    }
}
