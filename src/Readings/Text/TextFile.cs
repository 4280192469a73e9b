using System.Text;
using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>The one place where a file becomes text: it undoes the encoding, and bounds the length of a line.</summary>
internal sealed class TextFile : TextReader
{
    /// <summary>What bytes that are not UTF-8 are read as, where no encoding is stated.</summary>
    public const string GuessedEncoding = "Windows-1252";

    private const int BufferSize = 1 << 16;

    private readonly Windows1252Fallback _fallback = new();
    private readonly StreamReader _reader;
    private readonly string _encoding;
    private char[] _buffer = new char[4096];
    private int _start;
    private int _end;

    /// <param name="file">Stays the caller's to dispose.</param>
    public TextFile(InputFile file)
    {
        Name = file.Name;
        if (NotText(file.Head) is { } problem)
        {
            throw new InputException($"{Name}: {problem}");
        }

        // A byte-order mark is surer than a setting, which may be meant for other files.
        var stated = file.Encoding is null || file.Head.StartsWith("\uFEFF"u8)
            ? null
            : TextEncodings.Named(file.Encoding);
        var encoding = TextEncodings.Wide(file.Head)
            ?? stated
            ?? Encoding.GetEncoding("utf-8", EncoderFallback.ReplacementFallback, _fallback);
        _encoding = encoding is UnicodeEncoding ? "UTF-16" : encoding.WebName.ToUpperInvariant();
        IsUtf8 = encoding is UTF8Encoding;
        _reader = new StreamReader(
            file.OpenBytes(), encoding, detectEncodingFromByteOrderMarks: false, BufferSize, leaveOpen: true);
    }

    public string Name { get; }

    /// <summary>Whether it is read as UTF-8 wherever it is valid as that.</summary>
    public bool IsUtf8 { get; }

    /// <summary>The number of the line that <see cref="TryReadLine"/> returned last, from 1.</summary>
    public int Line { get; private set; }

    /// <summary>Final once the whole file is read.</summary>
    public string EncodingName => _fallback.WasUsed ? GuessedEncoding : _encoding;

    /// <summary>The next line, whatever its ending. It is valid until the next call.</summary>
    public bool TryReadLine(out ReadOnlySpan<char> line)
    {
        int length;
        var more = true;

        // A line end is taken only once the character after it is known, since CR may be half of CR LF.
        while (((length = Buffered.IndexOfAny('\r', '\n')) < 0 || length == Buffered.Length - 1) && more)
        {
            more = Fill();
        }

        var rest = Buffered;
        line = length < 0 ? rest : rest[..length];
        _start += line.Length + rest[line.Length..] switch
        {
            [] => 0,
            ['\r', '\n', ..] => 2,
            _ => 1,
        };
        Line++;
        return !rest.IsEmpty;
    }

    /// <summary>Forgets the text that was read ahead, once the file has been moved to the start of a line.</summary>
    public void Resume(int line)
    {
        _reader.DiscardBufferedData();
        _start = _end;
        Line = line - 1;
    }

    public override int Read(Span<char> buffer)
    {
        var count = Math.Min(buffer.Length, Buffered.Length);
        Buffered[..count].CopyTo(buffer);
        _start += count;
        return count + _reader.Read(buffer[count..]);
    }

    public override int Read(char[] buffer, int index, int count) => Read(buffer.AsSpan(index, count));

    public InputException LineTooLong(int line) => new(
        $"{Name}, line {line}: the line is longer than the limit of {UserText.Number(FileLimits.LineLength)} "
        + "characters. Check that the file is text, and that every quote is closed.");

    protected override void Dispose(bool disposing)
    {
        _reader.Dispose();
        base.Dispose(disposing);
    }

    private ReadOnlySpan<char> Buffered => _buffer.AsSpan(_start, _end - _start);

    private static string? NotText(ReadOnlySpan<byte> head) => head switch
    {
        [0x50, 0x4B, 3, 4, ..] => "this is a workbook or a zip archive. Save the sheet as CSV, or unpack the archive.",
        [0xD0, 0xCF, 0x11, 0xE0, ..] =>
            "this is an xls workbook, or one with a password. Save it as xlsx with no password, or as CSV.",
        [0x50, 0x41, 0x52, 0x31, 0x15, ..] => "this is a Parquet file. Export it as CSV.",
        [0x28, 0xB5, 0x2F, 0xFD, ..] or [0xFD, 0x37, 0x7A, 0x58, ..] or [0x42, 0x5A, 0x68, _, 0x31, 0x41, ..] =>
            "this file is packed, but not with gzip. Unpack it first.",
        _ => null,
    };

    private bool Fill()
    {
        var rest = Buffered;
        if (rest.Length > FileLimits.LineLength)
        {
            throw LineTooLong(Line + 1);
        }

        if (rest.Length == _buffer.Length)
        {
            _buffer = new char[Math.Min(2 * _buffer.Length, FileLimits.LineLength + 2)];
        }

        rest.CopyTo(_buffer);
        var count = _reader.Read(_buffer.AsSpan(rest.Length));
        _start = 0;
        _end = rest.Length + count;
        return count > 0;
    }
}
