using System.Buffers;

namespace StreamSurvey.Readings;

/// <summary>
/// Splits a JSON array into its elements by quotes and brackets alone. It asks nothing of what is inside them, so an
/// element that a JSON parser would stop at, such as one holding NaN, costs only itself.
/// </summary>
/// <param name="array">Text that starts with '['.</param>
internal ref struct JsonElements(ReadOnlySpan<byte> array)
{
    private static readonly SearchValues<byte> _structure = SearchValues.Create("{}[]\\"u8);

    private readonly ReadOnlySpan<byte> _array = array;
    private int _next = 1;
    private bool _closed;

    /// <summary>
    /// The element, as offsets into the array's text. It is empty where the text was cut between two elements.
    /// </summary>
    public (int Start, int End) Current { get; private set; }

    public static ReadOnlySpan<byte> Space => " \t\r\n"u8;

    /// <summary>The text without padding or a byte-order mark, as offsets into it.</summary>
    public static (int Start, int End) Trim(ReadOnlySpan<byte> text)
    {
        if (text is [(byte)'{' or (byte)'[', .., (byte)'}' or (byte)']'])
        {
            return (0, text.Length);
        }

        var rest = (text.StartsWith("\uFEFF"u8) ? text[3..] : text).TrimStart(Space);
        var start = text.Length - rest.Length;
        return (start, start + rest.TrimEnd(Space).Length);
    }

    /// <summary>Whether the array has more than some number of elements.</summary>
    public static bool HasMoreThan(ReadOnlySpan<byte> array, int most)
    {
        if (array.Count((byte)',') < most - 1)
        {
            return false;
        }

        var elements = new JsonElements(array);
        while (most >= 0 && elements.MoveNext())
        {
            most--;
        }

        return most < 0;
    }

    /// <summary>The deepest nesting in some text.</summary>
    public static int Depth(ReadOnlySpan<byte> text)
    {
        EndOfElement(text, 0, out var deepest);
        return deepest;
    }

    /// <summary>
    /// Whatever follows the closing bracket is one last element, which starts with that bracket and so is never valid.
    /// </summary>
    public bool MoveNext()
    {
        while (!_closed)
        {
            var start = _array.Length - _array[_next..].TrimStart(Space).Length;
            if (start == _array.Length || _array[start] == ']')
            {
                _closed = true;
                Current = (start, _array.Length);
                return start != _array.Length - 1;
            }

            var end = EndOfElement(_array, start, out _);
            Current = (start, start + _array[start..end].TrimEnd(Space).Length);
            _next = end < _array.Length && _array[end] == ',' ? end + 1 : end;

            // An element that is cut short is the fault itself. After a whole one, the cut is reported next.
            _closed = end == _array.Length && _array[Current.End - 1] != '}';
            if (end > start)
            {
                return true;
            }
        }

        return false;
    }

    private static int EndOfElement(ReadOnlySpan<byte> text, int start, out int deepest)
    {
        // Most elements are flat objects with no escapes, whose end a vector search finds.
        deepest = 1;
        var inside = text[start..] is [(byte)'{', .. var rest] ? rest : default;
        if (inside.IndexOfAny(_structure) is >= 0 and var close && inside[close] == '}'
            && inside[..close].Count((byte)'"') % 2 == 0)
        {
            return start + close + 2;
        }

        var depth = deepest = 0;
        for (var at = start; at < text.Length; at++)
        {
            switch (text[at])
            {
                case (byte)'"':
                    for (at++; at < text.Length && text[at] != '"'; at++)
                    {
                        at += text[at] == '\\' ? 1 : 0;
                    }

                    break;
                case (byte)',' or (byte)']' when depth == 0:
                    return at;
                case (byte)'{' or (byte)'[':
                    deepest = Math.Max(deepest, ++depth);
                    break;
                case (byte)'}' or (byte)']' when depth > 0 && --depth == 0:
                    return at + 1;
            }
        }

        return text.Length;
    }
}
