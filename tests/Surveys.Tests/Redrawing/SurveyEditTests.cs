using System.Text;
using System.Text.Json.Nodes;

namespace StreamSurvey.Surveys.Tests;

public sealed class SurveyEditTests
{
    [Theory]
    [InlineData(
        "{\n  \"n\": 1 // é, waves }\n}\n",
        "{\n  \"n\": 1, // é, waves }\n  \"waves\": [\n    {\n      \"a\": \"ø\"\n    }\n  ]\n}\n")]
    [InlineData(
        "/* { */{\r\n\t\"n\": {\"waves\": []},\r\n} // end",
        "/* { */{\r\n\t\"n\": {\"waves\": []},\r\n"
        + "\t\"waves\": [\r\n\t\t{\r\n\t\t\t\"a\": \"ø\"\r\n\t\t}\r\n\t]\r\n} // end")]
    [InlineData(
        "{\n  \"waves\": [\n    { \"a\": 0 } /* , */\n  ],\n  \"n\": 1\n}",
        "{\n  \"waves\": [\n    { \"a\": 0 }, /* , */\n    {\n      \"a\": \"ø\"\n    }\n  ],\n  \"n\": 1\n}")]
    [InlineData("{\"waves\": []}", "{\"waves\": [\n    {\n      \"a\": \"ø\"\n    }\n  ]}")]
    [InlineData("{\"waves\": null /**/}", "{\"waves\": [\n    {\n      \"a\": \"ø\"\n    }\n  ] /**/}")]
    public void AddWave_ChangesNothingElse(string before, string after) =>
        Assert.Equal(after, Encoding.UTF8.GetString(Add(Encoding.UTF8.GetBytes(before))));

    [Theory]
    [InlineData("utf-8", "ø")]
    [InlineData("utf-16", "ø")]
    [InlineData("utf-16BE", "ø")]
    [InlineData("latin1", "\\u00F8")]
    public void AddWave_KeepsTheEncoding(string name, string written)
    {
        var encoding = Encoding.GetEncoding(name);
        byte[] Saved(string text) => [.. encoding.Preamble, .. encoding.GetBytes(text)];

        var edited = Add(Saved("{\"é\": 1}"));

        Assert.Equal(
            Saved($"{{\"é\": 1,\n  \"waves\": [\n    {{\n      \"a\": \"{written}\"\n    }}\n  ]\n}}"), edited);
    }

    private static byte[] Add(byte[] file) => SurveyEdit.AddWave(file, new JsonObject { ["a"] = "ø" });
}
