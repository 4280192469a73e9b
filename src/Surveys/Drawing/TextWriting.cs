using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace StreamSurvey.Surveys;

/// <summary>The form of the files that go into a survey's folder: UTF-8 with line feeds, on any system.</summary>
internal static class TextWriting
{
    private static readonly JsonSerializerOptions _json = new()
    {
        WriteIndented = true,
        NewLine = "\n",
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    public static string Json(JsonNode value) => value.ToJsonString(_json);

    public static byte[] Bytes(IEnumerable<string> lines) =>
        Encoding.UTF8.GetBytes(string.Concat(lines.Select(line => line + "\n")));

    public static void Create(string path, IEnumerable<string> lines) => File.WriteAllBytes(path, Bytes(lines));
}
