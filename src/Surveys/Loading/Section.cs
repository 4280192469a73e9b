using System.Globalization;
using StreamSurvey.Contracts;
using StreamSurvey.Readings;

namespace StreamSurvey.Surveys;

/// <summary>
/// An object in <c>survey.json</c>, read key by key. A getter gives null for a key that is absent, or whose fault it has recorded.
/// </summary>
internal sealed class Section
{
    private readonly Setting _setting;
    private readonly string _path;
    private readonly Problems _problems;
    private readonly Dictionary<string, Setting> _children = [];

    /// <param name="setting">The object.</param>
    /// <param name="path">Its keys from the root, each followed by a dot.</param>
    /// <param name="keys">The keys that it may have; null where they are the user's own.</param>
    /// <param name="problems">Gathers the faults.</param>
    public Section(Setting setting, string path, string[]? keys, Problems problems)
    {
        (_setting, _path, _problems) = (setting, path, problems);
        foreach (var child in setting.Children)
        {
            if (!_children.TryAdd(child.Key, child))
            {
                Refuse(child.Key, "the key appears twice. Keep one.");
            }
            else if (keys is not null && Array.IndexOf(keys, child.Key) < 0)
            {
                var hint = UserText.Suggest(child.Key, keys);
                Refuse(child.Key, "unknown key." + (hint.Length > 0 ? hint : $" The keys are {string.Join(", ", keys)}."));
            }
        }
    }

    /// <summary>In file order.</summary>
    public IEnumerable<string> Keys => _children.Keys.Where(Has);

    public bool Has(string key) => KindOf(key) != SettingKind.Null;

    public SettingKind KindOf(string key) => _children.TryGetValue(key, out var child) ? child.Kind : SettingKind.Null;

    public void Refuse(string key, string problem) =>
        _problems.Add(
            $"{(_children.TryGetValue(key, out var child) ? child : _setting).Origin}: {UserText.Plain(_path + key, 100)}: {problem}");

    public void Require(string key, string meaning)
    {
        if (!Has(key))
        {
            Refuse(key, $"the key is missing. Give {meaning}.");
        }
    }

    public string? Text(string key, Func<string, bool> isValid, string requirement)
    {
        if (!Has(key))
        {
            return null;
        }

        var child = _children[key];
        if (child.Kind == SettingKind.Text && isValid(child.Text.Trim()))
        {
            return child.Text.Trim();
        }

        Mismatch(child, requirement);
        return null;
    }

    public string? Text(string key) => Text(key, text => text.Length > 0, "some text");

    /// <summary>A name that can be part of a message's key and of a URL's path.</summary>
    public string? Name(string key) => Text(
        key,
        name => name is { Length: > 0 and <= 100 } and not ("." or "..") && !name.Contains('/') && !name.Any(char.IsControl),
        "a name of 1 to 100 characters, with no '/' or control character");

    public double? Number(string key, Func<double, bool> isValid, string requirement)
    {
        var number = 0.0;
        bool Accept(string text) =>
            double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out number) && double.IsFinite(number)
                && isValid(number);
        return Text(key, Accept, requirement) is null ? null : number;
    }

    public long? Whole(string key, long least, long most)
    {
        var number = 0m;
        bool Accept(string text) => decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out number)
            && decimal.IsInteger(number) && number >= least && number <= most;
        var range = least == long.MinValue ? "of 64 bits" : $"from {UserText.Number(least)} to {UserText.Number(most)}";
        return Text(key, Accept, $"a whole number {range}") is null ? null : (long)number;
    }

    public TimeSpan? Duration(string key, Func<TimeSpan, bool> isValid, string requirement)
    {
        var span = TimeSpan.Zero;
        return Text(key, text => Durations.TryParse(text, out span) && isValid(span), requirement) is null ? null : span;
    }

    /// <summary>The member whose <see cref="SettingName"/> the key holds, in any case.</summary>
    public T? Choice<T>(string key)
        where T : struct, Enum
    {
        if (!Has(key))
        {
            return null;
        }

        var members = Enum.GetValues<T>();
        var words = Array.ConvertAll(members, SettingName.Of);
        int IndexOf(string text) => Array.FindIndex(words, word => word.Equals(text, StringComparison.OrdinalIgnoreCase));
        return Text(key, text => IndexOf(text) >= 0, $"{string.Join(", ", words[..^1])} or {words[^1]}") is { } chosen
            ? members[IndexOf(chosen)]
            : null;
    }

    public Section? Object(string key, string[]? keys) => Nested(key, SettingKind.Object, keys, "an object, in { }");

    /// <summary>A list, whose keys are its indices.</summary>
    public Section? List(string key) => Nested(key, SettingKind.List, null, "a list, in [ ]");

    private Section? Nested(string key, SettingKind kind, string[]? keys, string requirement)
    {
        if (Has(key) && KindOf(key) != kind)
        {
            Mismatch(_children[key], requirement);
        }

        return KindOf(key) == kind ? new Section(_children[key], $"{_path}{key}.", keys, _problems) : null;
    }

    private void Mismatch(Setting child, string requirement)
    {
        var found = child.Kind switch { SettingKind.Object => "an object", SettingKind.List => "a list", _ => UserText.Quote(child.Text) };
        Refuse(child.Key, $"it is {found}, and must be {requirement}.");
    }
}
