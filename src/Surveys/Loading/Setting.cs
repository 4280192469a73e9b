using System.Globalization;
using System.Text;
using System.Text.Json;
using StreamSurvey.Contracts;

namespace StreamSurvey.Surveys;

/// <summary>
/// A value in <c>survey.json</c>. Numbers are kept as text, so that they may come as strings or from <c>--set</c>.
/// </summary>
internal sealed class Setting
{
    private Setting(string key, string origin, SettingKind kind, string text = "")
    {
        Key = key;
        Origin = origin;
        Kind = kind;
        Text = text;
    }

    /// <summary>Its name in its object, or its index in its list.</summary>
    public string Key { get; }

    /// <summary>The file, or <c>--set</c>.</summary>
    public string Origin { get; }

    public SettingKind Kind { get; }

    public string Text { get; }

    public List<Setting> Children { get; } = [];

    public static Setting EmptyObject(string key, string origin) => new(key, origin, SettingKind.Object);

    /// <exception cref="JsonException">The text is not JSON, even allowing comments and trailing commas.</exception>
    public static Setting Parse(string key, string origin, string json)
    {
        var options = new JsonReaderOptions { CommentHandling = JsonCommentHandling.Skip, AllowTrailingCommas = true };
        var reader = new Utf8JsonReader(Encoding.UTF8.GetBytes(json), options);
        try
        {
            reader.Read();
            var setting = Read(ref reader, key, origin);
            reader.Read();
            return setting;
        }
        catch (InvalidOperationException failure)
        {
            throw new JsonException("A \\u escape is half of a surrogate pair.", failure);
        }
    }

    /// <summary>
    /// Applies one <c>key=value</c>. The value is text, unless it is <c>null</c> or starts as a JSON object, list or
    /// string does.
    /// </summary>
    public void Override(string assignment, Problems problems)
    {
        const string Origin = "--set";
        var parts = assignment.Split('=', 2, StringSplitOptions.TrimEntries);
        if (parts is not [{ Length: > 0 } path, var value])
        {
            problems.Add(
                $"{Origin} {UserText.Quote(assignment)}: write key=value, such as window=1d or input.unit=Wh.");
            return;
        }

        var keys = path.Split('.');
        var parent = this;
        foreach (var key in keys[..^1])
        {
            var nested = parent.Children.Find(
                child => child.Key == key && child.Kind is SettingKind.Object or SettingKind.List);
            parent = nested ?? parent.Put(EmptyObject(key, Origin));
        }

        try
        {
            parent.Put(
                value is "null" or ['{' or '[' or '"', ..]
                    ? Parse(keys[^1], Origin, value)
                    : new(keys[^1], Origin, SettingKind.Text, value));
        }
        catch (JsonException)
        {
            problems.Add(
                $"{Origin} {UserText.Plain(path)}: {UserText.Quote(value)} is not valid JSON. Check its quotes, "
                + "which a shell may have removed.");
        }
    }

    private static Setting Read(ref Utf8JsonReader reader, string key, string origin)
    {
        if (reader.TokenType is not (JsonTokenType.StartObject or JsonTokenType.StartArray))
        {
            var text = reader.TokenType == JsonTokenType.String
                ? reader.GetString()!
                : Encoding.UTF8.GetString(reader.ValueSpan);
            var scalar = reader.TokenType == JsonTokenType.Null ? SettingKind.Null : SettingKind.Text;
            return new Setting(key, origin, scalar, text);
        }

        var kind = reader.TokenType == JsonTokenType.StartObject ? SettingKind.Object : SettingKind.List;
        var setting = new Setting(key, origin, kind);
        while (reader.Read() && reader.TokenType is not (JsonTokenType.EndObject or JsonTokenType.EndArray))
        {
            var childKey = setting.Children.Count.ToString(CultureInfo.InvariantCulture);
            if (setting.Kind == SettingKind.Object)
            {
                childKey = reader.GetString()!.Trim();
                reader.Read();
            }

            setting.Children.Add(Read(ref reader, childKey, origin));
        }

        return setting;
    }

    private Setting Put(Setting child)
    {
        var at = Children.FindIndex(other => other.Key == child.Key);
        Children.RemoveAll(other => other.Key == child.Key);
        Children.Insert(at < 0 ? Children.Count : at, child);
        return child;
    }
}

internal enum SettingKind
{
    Null,
    Text,
    Object,
    List,
}
