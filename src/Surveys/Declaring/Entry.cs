using StreamSurvey.Contracts;

namespace StreamSurvey.Surveys;

/// <summary>A place in <c>survey.json</c>, which may hold no value. Its faults are recorded under its path.</summary>
internal sealed class Entry
{
    private readonly Setting? _setting;

    private Entry(Entry? parent, string name, Setting? setting, Scope scope)
    {
        Parent = parent;
        Name = name;
        Scope = scope;
        _setting = setting;
    }

    /// <summary>The object or list that holds it; null at the root.</summary>
    public Entry? Parent { get; }

    /// <summary>Its key in its object, or its index in its list.</summary>
    public string Name { get; }

    public Scope Scope { get; }

    public SettingKind Kind => _setting?.Kind ?? SettingKind.Null;

    /// <summary>False where the key is absent or null.</summary>
    public bool IsGiven => Kind != SettingKind.Null;

    /// <summary>The value without padding. It is empty for an object or a list.</summary>
    public string Text => _setting?.Text.Trim() ?? "";

    private string Origin => _setting?.Origin ?? Parent!.Origin;

    private string Path => Parent?.Parent is null ? Name : $"{Parent.Path}.{Name}";

    /// <summary>The place of a key in this object, whether or not it is given.</summary>
    public Entry this[string key] => new(this, key, _setting?.Children.Find(child => child.Key == key), Scope);

    public static Entry Root(Setting setting, Scope scope) => new(null, "", setting, scope);

    /// <summary>The same place, with another scope for itself and all below it.</summary>
    public Entry In(Scope scope) => new(Parent, Name, _setting, scope);

    /// <summary>The place of another key in the same object.</summary>
    public Entry Sibling(string key) => Parent![key];

    /// <summary>The given members of an object or a list, in file order. Of a repeated key, the first counts.</summary>
    public List<Entry> Children()
    {
        List<Entry> children = [];
        HashSet<string> seen = [];
        foreach (var child in _setting?.Children ?? [])
        {
            if (seen.Add(child.Key) && child.Kind != SettingKind.Null)
            {
                children.Add(new Entry(this, child.Key, child, Scope));
            }
        }

        return children;
    }

    /// <summary>Refuses each key of this object that is repeated or unknown.</summary>
    /// <param name="known">The keys that it may have; null where they are the user's own.</param>
    public void CheckKeys(List<string>? known)
    {
        HashSet<string> seen = [];
        foreach (var child in _setting?.Children ?? [])
        {
            if (!seen.Add(child.Key))
            {
                this[child.Key].Refuse("the key appears twice. Keep one.");
            }
            else if (known is not null && !known.Contains(child.Key))
            {
                var suggestion = UserText.Suggest(child.Key, known);
                var hint = suggestion.Length > 0 ? suggestion : $" The keys are {string.Join(", ", known)}.";
                this[child.Key].Refuse($"unknown key.{hint}");
            }
        }
    }

    /// <summary>Records a fault. The problem starts in lower case, and ends with its remedy.</summary>
    public void Refuse(string problem) => Scope.Problems.Add($"{Origin}: {UserText.Plain(Path, 100)}: {problem}");

    /// <summary>Records that the value is not what it must be, such as "a span such as 2h".</summary>
    public void RefuseValue(string requirement, string hint = "")
    {
        var found = Kind switch
        {
            SettingKind.Object => "an object",
            SettingKind.List => "a list",
            _ => UserText.Quote(_setting?.Text),
        };
        Refuse($"it is {found}, and must be {requirement}.{hint}");
    }

    /// <summary>Records a fault if the key is not given. The meaning completes the sentence "Give ...".</summary>
    public void Require(string meaning)
    {
        if (!IsGiven)
        {
            Refuse($"the key is missing. Give {meaning}.");
        }
    }
}
