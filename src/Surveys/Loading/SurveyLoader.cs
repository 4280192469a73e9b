using System.Text;
using System.Text.Json;
using StreamSurvey.Contracts;
using StreamSurvey.Readings;

namespace StreamSurvey.Surveys;

/// <summary>Reads and checks a survey and its sample. One <see cref="InputException"/> lists every problem, by key or line.</summary>
internal static class SurveyLoader
{
    public const int SchemaVersion = 1;

    /// <param name="path">A <c>survey.json</c>, or a folder that holds one.</param>
    /// <param name="overrides">Each is <c>key=value</c>, with dots between nested keys.</param>
    public static Survey Load(string path, IReadOnlyList<string> overrides)
    {
        path = Directory.Exists(path) ? Path.Combine(path, "survey.json") : path;
        var problems = new Problems();
        var root = Root(ReadJson(path), overrides, problems);
        root.Require("name", "the survey a name");
        root.Require("populationSize", "the number of meters in the population");
        root.Require("sample", "the path of the sample's CSV file, from the survey's folder");

        var populationSize = SurveyKeys.ReadPopulationSize(root);
        var settings = SurveyKeys.Read(root);
        var domains = root.Object("domains", null);
        var samplePath = root.Text("sample") is { } relative ? Locate(Path.GetDirectoryName(path) ?? "", relative) : null;
        if (samplePath is null || SampleFile.Read(samplePath, domains is null ? [] : [.. domains.Keys], problems) is not { } file)
        {
            DesignChecks.RequireDPi(root, settings);
            AlertKeys.Read(root, settings, defined: null);
            problems.ThrowIfAny();
            throw new System.Diagnostics.UnreachableException("A sample that cannot be read is always a problem.");
        }

        var survey = new Survey(settings) { PopulationSize = populationSize, Sample = file.Sample };
        survey = survey with
        {
            DPi = DesignChecks.ReadDPi(root, survey),
            Domains = domains is null ? [] : DomainKeys.Read(domains, file, populationSize),
            Warnings = DesignChecks.Check(root, survey, file, problems),
        };
        survey = survey with { Alerts = AlertKeys.Read(root, survey, survey.Domains) };
        DesignChecks.CheckMemory(root, survey);
        problems.ThrowIfAny();
        return survey;
    }

    /// <summary>The defaults and the overrides, for commands that draw their own samples.</summary>
    public static SurveySettings Settings(IReadOnlyList<string> overrides)
    {
        var problems = new Problems();
        var root = Root(Setting.EmptyObject("", "--set"), overrides, problems);
        foreach (var key in root.Keys.Where(key => key is "sample" or "populationSize" or "dPi" or "domains"))
        {
            root.Refuse(key, "this command works it out from the population. Leave it out.");
        }

        var survey = SurveyKeys.Read(root);
        survey = survey with { Alerts = AlertKeys.Read(root, survey, defined: null) };
        problems.ThrowIfAny();
        return survey;
    }

    private static Section Root(Setting setting, IReadOnlyList<string> overrides, Problems problems)
    {
        foreach (var assignment in overrides)
        {
            setting.Override(assignment, problems);
        }

        // A later version's keys would only be reported as unknown, so its number is checked first, and alone.
        if (new Section(setting, "", null, new Problems()).Whole("schemaVersion", 1, int.MaxValue) is > SchemaVersion and var version)
        {
            throw new InputException(
                $"{setting.Origin}: schemaVersion: it is {version}, and this release reads version {SchemaVersion}. Upgrade StreamSurvey.");
        }

        var root = new Section(setting, "", SurveyKeys.All, problems);
        root.Whole("schemaVersion", 1, SchemaVersion);
        return root;
    }

    /// <summary>A path written on Windows works elsewhere too.</summary>
    private static string Locate(string folder, string relative) =>
        Path.Combine(folder, File.Exists(Path.Combine(folder, relative)) ? relative : relative.Replace('\\', '/'));

    private static Setting ReadJson(string path)
    {
        const string Example = """such as { "name": "london", "populationSize": 4273, "sample": "sample.csv" }""";
        using var file = new TextFile(path);
        var json = new StringBuilder();
        while (file.TryReadLine(out var line))
        {
            if (json.Append(line).Append('\n').Length > FileLimits.LineLength)
            {
                throw new InputException(
                    $"{file.Name}: this is too large for a survey. The survey comes first, and is a JSON file {Example}.");
            }
        }

        try
        {
            return Setting.Parse("", file.Name, json.ToString().Trim('\uFEFF')) is { Kind: SettingKind.Object } root
                ? root
                : throw new InputException($"{file.Name}: a survey is one JSON object, {Example}.");
        }
        catch (JsonException failure)
        {
            var cause = UserText.Plain(failure.Message.Split(" LineNumber:")[0]);
            throw new InputException(
                $"{file.Name}, line {failure.LineNumber + 1 ?? 1}: this is not valid JSON. {cause} A survey is an object {Example}.");
        }
    }
}
