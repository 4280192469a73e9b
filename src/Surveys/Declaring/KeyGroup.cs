namespace StreamSurvey.Surveys;

/// <summary>Reads and describes keys that stand side by side in one object.</summary>
internal static class KeyGroup
{
    /// <summary>
    /// Puts each given key into the owner, and then runs the keys' checks. A faulty key leaves its default, so that
    /// the other checks can go on.
    /// </summary>
    public static TOwner Read<TOwner>(this Key<TOwner>[] keys, Entry parent, TOwner owner)
        where TOwner : class
    {
        foreach (var key in keys)
        {
            if (parent[key.Name] is { IsGiven: true } entry)
            {
                owner = key.Read(entry, owner);
            }
        }

        foreach (var key in keys)
        {
            var entry = parent[key.Name];
            if (key.Needs is { } needed && entry.IsGiven && !parent[needed.Key].IsGiven)
            {
                entry.Refuse(needed.Problem);
            }

            key.Check?.Invoke(entry, owner);
            if (key.CheckWithSample is { } check)
            {
                parent.Scope.DeferredChecks.Add(survey => check(entry, owner, survey));
            }
        }

        return owner;
    }

    /// <summary>Refuses each required key that the object lacks.</summary>
    public static void Require(this IEnumerable<Key> keys, Entry parent)
    {
        foreach (var key in keys)
        {
            if (key.Required is { } meaning)
            {
                parent[key.Name].Require(meaning);
            }
        }
    }

    public static List<string> Names(this IEnumerable<Key> keys)
    {
        List<string> names = [];
        foreach (var key in keys)
        {
            names.Add(key.Name);
        }

        return names;
    }

    /// <summary>Pairs each key with its value in an owner that holds the defaults.</summary>
    public static IEnumerable<DescribedKey> Describe<TOwner>(this Key<TOwner>[] keys, TOwner defaults)
        where TOwner : class => keys.Select(key => new DescribedKey(key, key.ValueIn(defaults)));
}
