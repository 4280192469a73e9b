using System.Text.Json.Nodes;
using StreamSurvey.Contracts;

namespace StreamSurvey.Surveys;

/// <summary>The keys that say which survey a file is, and in which format.</summary>
internal static class IdentityKeys
{
    public const string SchemaVersion = "schemaVersion";

    public static readonly Key<SurveySettings>[] All =
    [
        new Key<SurveySettings, string>("name", new NameType())
        {
            Help = "Names the survey in messages, routes and metrics.",
            Required = "the survey a name",
            Set = (survey, name) => survey with { Name = name },
        },
        new Key<SurveySettings, long>(SchemaVersion, new WholeType(1, SurveyLoader.SchemaVersion))
        {
            Help = "The version of this file's format. A release refuses a version that is later than its own.",
            Get = _ => 1,
            Set = (survey, _) => survey,
        },
        new Key<SurveySettings, string>("$schema", new IgnoredType())
        {
            Help = "Tells an editor where the schema is. The tool ignores it.",
            Set = (survey, _) => survey,
        },
    ];

    /// <summary>Text for an editor. The tool takes any value at all.</summary>
    private sealed class IgnoredType : KeyType<string>
    {
        public override string Description => "a path or URL";

        public override bool Takes(SettingKind kind) => true;

        public override JsonObject Schema() => new() { ["type"] = "string" };

        protected override bool TryParse(Entry entry, out string value)
        {
            value = entry.Text;
            return true;
        }
    }
}
