using System.Text.Json.Nodes;

namespace StreamSurvey.Surveys;

/// <summary>A name that can be part of a message's key and of a URL's path.</summary>
internal sealed class NameType : KeyType<string>
{
    private const int Longest = 100;

    public override string Description => $"a name of 1 to {Longest} characters, with no '/' or control character";

    public override JsonObject Schema() => new()
    {
        ["type"] = "string",
        ["minLength"] = 1,
        ["maxLength"] = Longest,
        ["pattern"] = @"^[^/\u0000-\u001F\u007F-\u009F]+$",
    };

    protected override bool TryParse(Entry entry, out string value)
    {
        value = entry.Text;
        return value is { Length: > 0 and <= Longest } and not ("." or "..")
            && !value.Contains('/')
            && !value.Any(char.IsControl);
    }
}
