using System.Text;

namespace StreamSurvey.Readings;

/// <summary>One line of a chunk, split as <see cref="DelimitedRows"/> would split it.</summary>
internal sealed class SingleRow(char separator) : RowSource
{
    private char[] _text = [];

    /// <summary>Where each cell starts, and where one more would.</summary>
    private int[] _starts = [];
    private bool _isUnread;

    public override string Description => "UTF-8";

    public override ReadOnlySpan<char> this[int column] =>
        _text.AsSpan(_starts[column], _starts[column + 1] - 1 - _starts[column]);

    /// <summary>Makes a line the next row, and the last.</summary>
    /// <param name="text">Valid UTF-8, with no line ending.</param>
    /// <param name="line">Its number.</param>
    public void Offer(ReadOnlySpan<byte> text, int line)
    {
        if (_starts.Length < text.Length + 2)
        {
            _text = new char[2 * text.Length];
            _starts = new int[_text.Length + 2];
        }

        var length = Encoding.UTF8.GetChars(text, _text);
        var width = 1;
        var isQuoted = false;
        for (var index = 0; index < length; index++)
        {
            isQuoted ^= _text[index] == '"';
            if (_text[index] == separator && !isQuoted)
            {
                _starts[width++] = index + 1;
            }
        }

        _starts[width] = length + 1;
        Width = width;
        Line = line;
        _isUnread = true;
    }

    public override bool MoveNext()
    {
        var wasUnread = _isUnread;
        _isUnread = false;
        return wasUnread;
    }

    public override void Dispose()
    {
    }
}
