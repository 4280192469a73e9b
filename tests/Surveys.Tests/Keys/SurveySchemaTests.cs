using System.Reflection;
using System.Text.Json;
using Json.Schema;
using StreamSurvey.Readings;

namespace StreamSurvey.Surveys.Tests;

/// <summary>Holds the schema and the manual to the loader.</summary>
public sealed class SurveySchemaTests
{
    private static readonly string _text = File.ReadAllText(Repository.File("schemas/survey.schema.json"));
    private static readonly JsonElement _root = JsonElement.Parse(_text);
    private static readonly JsonSchema _schema = JsonSchema.FromText(_text);

    [Fact]
    public void Schema_StatesTheLoadersDefaults()
    {
        string[] stated =
        [
            .. _root.GetProperty("properties").EnumerateObject()
                .Where(key => key.Value.TryGetProperty("default", out _))
                .Select(key => $"{key.Name}={key.Value.GetProperty("default")}"),
        ];

        Assert.Contains("window=7d", stated);
        Assert.Equal(Statistics.FillMethod.History, SurveyLoader.Settings([]).Fill);
        Assert.Equivalent(SurveyLoader.Settings(["fill=history"]), SurveyLoader.Settings(stated), strict: true);
    }

    [Theory]
    [InlineData("", "", true)]
    [InlineData("\"window\"", "\"windw\"", false)]
    [InlineData("\"north\"", "\"a/b\"", false)]
    [InlineData("\"2d\"", "\"2\"", false)]
    [InlineData("\"above\": 0.4", "\"above\": 0.4, \"below\": 0", false)]
    [InlineData("\"meters\": 8, ", "", false)]
    public void SchemaAndLoader_AgreeOnAnEditedSurvey(string from, string to, bool valid)
    {
        using var folder = new TempFolder();
        var json = File.ReadAllText(Repository.File("tests/Surveys.Tests/Fixtures/version-1/survey.json"));
        json = from.Length == 0 ? json : json.Replace(from, to, StringComparison.Ordinal);
        File.Copy(Repository.File("tests/Surveys.Tests/Fixtures/version-1/sample.csv"), folder.PathOf("sample.csv"));

        Assert.Equal(valid, _schema.Evaluate(JsonElement.Parse(json)).IsValid);
        Assert.Equal(valid, Record.Exception(() => SurveyLoader.Load(folder.Write("survey.json", json), [])) is null);
    }

    [Fact]
    public void Manual_NamesEveryReason()
    {
        var manual = File.ReadAllText(Repository.File("docs/input.md"));
        var faults = typeof(Fault).GetFields(BindingFlags.Public | BindingFlags.Static)
            .Select(field => (Fault)field.GetValue(null)!);

        Assert.All(faults, fault => Assert.Contains($"`{fault.Reason}`", manual, StringComparison.Ordinal));
    }
}
