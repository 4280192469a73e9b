using System.Text.Json.Nodes;

namespace StreamSurvey.Compatibility.Tests;

/// <summary>What has changed on purpose since the frozen releases. The fixtures' README gives the reasons.</summary>
internal static class IntendedChanges
{
    /// <summary>The one frozen domain with too few meters for an estimate by default.</summary>
    public const string SmallDomain = "heating=pump";

    /// <summary>The changelog's keys for a user who wants the earlier figures.</summary>
    private static readonly JsonObject UpgradeSteps = new() { ["fill"] = "size", ["minMeters"] = 1 };

    /// <summary>The steps for <c>study</c>, which has no survey folder.</summary>
    public static string[] StudySteps => ["--set", "fill=size"];

    /// <summary>A frozen object, less what gave a household away.</summary>
    public static JsonObject WithoutLeaks(JsonObject frozen)
    {
        var kept = frozen;
        if (frozen["rule"]?.ToString() == "dominantMeter")
        {
            kept = frozen.DeepClone().AsObject();
            kept.Remove("meter");
            kept["figures"]!.AsObject().Remove("value");
        }
        else if (frozen["reason"]?.ToString() is "invalidJson" or "invalidUtf8")
        {
            // A record that cannot be parsed is not known to be a sampled meter's.
            kept = frozen.DeepClone().AsObject();
            (kept["payload"], kept["payloadEncoding"], kept["payloadBytes"]) = ("", "utf8", 0);
        }

        return kept;
    }

    /// <summary>Copies a survey, and adds each of the changelog's keys that it does not state.</summary>
    /// <param name="survey">The path of a <c>survey.json</c> or of its folder.</param>
    /// <param name="scratch">Where the copy goes.</param>
    /// <returns>The path of the copy's <c>survey.json</c>.</returns>
    public static string WithSteps(string survey, TempFolder scratch)
    {
        var folder = Directory.Exists(survey) ? survey : Path.GetDirectoryName(survey)!;
        var path = Path.Combine(Release.Copy(folder, scratch, Path.GetFileName(folder)), "survey.json");
        var keys = JsonNode.Parse(File.ReadAllText(path))!;
        foreach (var (key, value) in UpgradeSteps)
        {
            keys[key] ??= value!.DeepClone();
        }

        File.WriteAllText(path, keys.ToJsonString());
        return path;
    }
}
