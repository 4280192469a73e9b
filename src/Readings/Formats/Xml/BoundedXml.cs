using System.Xml;
using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>
/// Streams XML in bounded memory, with no DTD and so no entity. It knows elements by their local names alone, since
/// real files use any prefix and several versions of each namespace.
/// </summary>
internal sealed class BoundedXml : IDisposable
{
    public const int DepthLimit = 64;

    /// <summary>The most characters in one tag, text or comment.</summary>
    public const int NodeLength = 1 << 20;

    /// <summary>The most characters in all the different names together.</summary>
    public const int NamesLength = 1 << 17;

    private readonly string _name;
    private readonly MeteredText _text;
    private readonly XmlReader _reader;

    /// <param name="text">Owned from now on.</param>
    /// <param name="name">For errors.</param>
    public BoundedXml(TextReader text, string name)
    {
        _name = name;
        _text = new MeteredText(text, this);
        _reader = XmlReader.Create(_text, new XmlReaderSettings
        {
            DtdProcessing = DtdProcessing.Prohibit,
            XmlResolver = null,
            CheckCharacters = false,
            NameTable = new MeteredNames(this),
        });
    }

    /// <summary>The current element's name, without its prefix.</summary>
    public string Name => _reader.LocalName;

    public int Line => ((IXmlLineInfo?)_reader)?.LineNumber + _text.SkippedLines ?? 1;

    /// <summary>The current element's attribute of that name and no prefix, or null.</summary>
    public string? this[string attribute] => _reader.GetAttribute(attribute);

    /// <summary>The current element's attribute of that name under any prefix, or null.</summary>
    public string? Prefixed(string attribute)
    {
        string? value = null;
        while (value is null && _reader.MoveToNextAttribute())
        {
            value = _reader.LocalName == attribute && _reader.Prefix.Length > 0 ? _reader.Value : null;
        }

        _reader.MoveToElement();
        return value;
    }

    /// <summary>Moves to the next element at any depth.</summary>
    public bool NextElement() => NextWithin(-1);

    /// <summary>Marks the current element, for <see cref="NextWithin"/> and <see cref="NextChild"/>.</summary>
    public int Enter() => _reader.IsEmptyElement ? int.MaxValue : _reader.Depth;

    /// <summary>Moves to the next element at any depth within a marked one. False at its end.</summary>
    public bool NextWithin(int parent)
    {
        while (parent != int.MaxValue && Read() && _reader.Depth > parent)
        {
            if (_reader.NodeType == XmlNodeType.Element)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Moves to the next child of a marked element. False at its end.</summary>
    public bool NextChild(int parent)
    {
        while (NextWithin(parent))
        {
            if (_reader.Depth == parent + 1)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Reads the current element to its end, and gives the start of its text.</summary>
    public string Text(int longest = TypedCell.Longest)
    {
        var text = "";
        for (var element = Enter(); element != int.MaxValue && Read() && _reader.Depth > element;)
        {
            if (text.Length < longest
                && _reader.NodeType is not (XmlNodeType.Comment or XmlNodeType.ProcessingInstruction))
            {
                text += Value();
            }
        }

        return text.Length > longest ? text[..longest] : text;
    }

    public InputException Refusal(string problem) => new($"{_name}, line {Math.Max(Line, 1)}: {problem}");

    public void Dispose()
    {
        _reader.Dispose();
        _text.Dispose();
    }

    private bool Read()
    {
        _text.StartNode();
        try
        {
            var more = _reader.Read();
            return _reader.Depth <= DepthLimit
                ? more
                : throw Refusal($"the XML is nested deeper than the limit of {DepthLimit} levels. Export it again.");
        }
        catch (XmlException failure)
        {
            throw Malformed(failure);
        }
    }

    /// <summary>The reader parses a long text only when it is asked for, so this too can fail.</summary>
    private string Value()
    {
        try
        {
            return _reader.Value;
        }
        catch (XmlException failure)
        {
            throw Malformed(failure);
        }
    }

    private InputException Malformed(XmlException failure) => failure.Message.Contains("DTD", StringComparison.Ordinal)
        ? new($"{_name}: the XML has a DOCTYPE, which is never read, since it can name other files. Remove it.")
        : new($"{_name}: the XML is damaged or cut short. Export it again. {UserText.Plain(failure.Message)}");

    /// <summary>Bounds one node, and drops the blank space that some exports put before the declaration.</summary>
    private sealed class MeteredText(TextReader inner, BoundedXml owner) : TextReader
    {
        private int _nodeLength;
        private bool _hasStarted;

        public int SkippedLines { get; private set; }

        public void StartNode() => _nodeLength = 0;

        public override int Read(char[] buffer, int index, int count)
        {
            var room = buffer.AsSpan(index, Math.Min(count, NodeLength / 16));
            while (true)
            {
                var read = room[..inner.Read(room)];
                _nodeLength += read.Length;
                if (_nodeLength > NodeLength)
                {
                    throw owner.Refusal(
                        $"a tag or a text is longer than the limit of {UserText.Number(NodeLength)} characters. "
                        + "Export the file again.");
                }

                if (_hasStarted || read.IsEmpty)
                {
                    return read.Length;
                }

                var rest = read.TrimStart("\uFEFF \t\r\n");
                SkippedLines += read[..^rest.Length].Count('\n');
                _hasStarted = !rest.IsEmpty;
                if (_hasStarted)
                {
                    rest.CopyTo(room);
                    return rest.Length;
                }
            }
        }

        protected override void Dispose(bool disposing)
        {
            inner.Dispose();
            base.Dispose(disposing);
        }
    }

    /// <summary>The reader keeps every name that it has met, so their number must be bounded too.</summary>
    private sealed class MeteredNames(BoundedXml owner) : NameTable
    {
        private int _length;

        public override string Add(char[] key, int start, int len) => Get(key, start, len) ?? Add(new(key, start, len));

        public override string Add(string key)
        {
            _length += Get(key) is null ? key.Length : 0;
            return _length <= NamesLength ? base.Add(key) : throw owner.Refusal(
                $"the XML's names add up to more than the limit of {UserText.Number(NamesLength)} characters. "
                + "Export the file again.");
        }
    }
}
