using System.Text;

namespace StreamSurvey.Readings;

/// <summary>A JSON key that holds a part of a reading, or that leads to keys which do.</summary>
internal sealed class FieldName(byte[] key)
{
    private readonly byte[] _key = key;

    public Field Field { get; set; } = Field.None;

    public FieldName[] Children { get; private set; } = [];

    public FieldName? Find(ReadOnlySpan<byte> key)
    {
        foreach (var child in Children)
        {
            if (child._key.Length == key.Length && (key.SequenceEqual(child._key) || Ascii.EqualsIgnoreCase(key, child._key)))
            {
                return child;
            }
        }

        return null;
    }

    public FieldName Child(string key)
    {
        var bytes = Encoding.UTF8.GetBytes(key);
        Children = Find(bytes) is null ? [.. Children, new FieldName(bytes)] : Children;
        return Find(bytes)!;
    }
}
