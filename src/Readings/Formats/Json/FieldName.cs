using System.Text;

namespace StreamSurvey.Readings;

/// <summary>A JSON key that holds a part of a reading, or that leads to keys which do.</summary>
/// <param name="key">In UTF-8.</param>
/// <param name="path">From the top of the reading, with dots between keys.</param>
internal sealed class FieldName(byte[] key, string path)
{
    private const int LowerCaseBit = 0x20;

    private readonly byte[] _key = key;

    public string Path => path;

    public Field Field { get; set; } = Field.None;

    /// <summary>Whether its value is one channel's.</summary>
    public bool IsChannel { get; set; }

    public bool IsUsed => Field != Field.None || IsChannel;

    public FieldName[] Children { get; private set; } = [];

    public FieldName? Find(ReadOnlySpan<byte> key)
    {
        foreach (var child in Children)
        {
            if (child._key.Length == key.Length
                && (key.IsEmpty || (key[0] | LowerCaseBit) == (child._key[0] | LowerCaseBit))
                && (key.SequenceEqual(child._key) || Ascii.EqualsIgnoreCase(key, child._key)))
            {
                return child;
            }
        }

        return null;
    }

    /// <summary>A name for a key below this one, which <see cref="Find"/> does not yet know.</summary>
    public FieldName Below(ReadOnlySpan<byte> key) =>
        new(key.ToArray(), (path.Length > 0 ? path + "." : "") + Encoding.UTF8.GetString(key));

    public FieldName Adopt(FieldName child)
    {
        Children = [.. Children, child];
        return child;
    }

    public FieldName Child(string key)
    {
        var bytes = Encoding.UTF8.GetBytes(key);
        return Find(bytes) ?? Adopt(Below(bytes));
    }
}
