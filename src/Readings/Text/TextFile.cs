using System.IO.Compression;
using System.Text;
using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>The one place where a file becomes text: it undoes gzip and the encoding, and bounds the length of a line.</summary>
internal sealed class TextFile : TextReader
{
    public const string StandardInput = "-";

    private const int BufferSize = 1 << 16;

    private readonly Windows1252Fallback _fallback = new();
    private readonly StreamReader _reader;
    private readonly string _encoding;
    private char[] _buffer = new char[4096];
    private int _start;
    private int _end;

    /// <param name="path">A file, or <see cref="StandardInput"/>.</param>
    /// <param name="progress">Told the bytes read so far and the file's size, which is 0 where it is unknown.</param>
    public TextFile(string path, Action<long, long>? progress = null)
    {
        Name = NameOf(path);
        var file = Open(path, Name);
        var size = file.CanSeek ? file.Length : 0;
        var source = new SourceStream(file, Name, progress is null ? null : read => progress(read, size));
        try
        {
            var head = source.PeekHead();
            if (head is [0x1F, 0x8B, ..])
            {
                source = Unpack(source, Name);
                head = source.PeekHead();
            }

            (var encoding, _encoding) = Detect(head);
            _reader = new StreamReader(source, encoding, detectEncodingFromByteOrderMarks: false, BufferSize);
        }
        catch
        {
            source.Dispose();
            throw;
        }
    }

    public string Name { get; }

    /// <summary>The number of the line that <see cref="TryReadLine"/> returned last, from 1.</summary>
    public int Line { get; private set; }

    /// <summary>Final once the whole file is read.</summary>
    public string EncodingName => _fallback.WasUsed ? "Windows-1252" : _encoding;

    public static string NameOf(string path) => path == StandardInput ? "standard input" : UserText.Plain(path);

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
        _start += line.Length + (length < 0 ? 0 : rest[length..] is ['\r', '\n', ..] ? 2 : 1);
        Line++;
        return !rest.IsEmpty;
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
        $"{Name}, line {line}: the line is longer than the limit of {UserText.Number(FileLimits.LineLength)} characters. "
        + "Check that the file is text, and that every quote is closed.");

    protected override void Dispose(bool disposing)
    {
        _reader.Dispose();
        base.Dispose(disposing);
    }

    private ReadOnlySpan<char> Buffered => _buffer.AsSpan(_start, _end - _start);

    private static Stream Open(string path, string name)
    {
        try
        {
            return path == StandardInput
                ? Console.OpenStandardInput()
                : new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, BufferSize, FileOptions.SequentialScan);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(
                Directory.Exists(path) ? $"{name}: this is a folder. Name the files in it."
                : !File.Exists(path) ? $"{name}: there is no such file. Check the path."
                : $"{name}: the file cannot be opened: {UserText.Plain(failure.Message)}");
        }
    }

    private static SourceStream Unpack(SourceStream packed, string name)
    {
        // Without this switch, GZipStream takes a truncated file for a whole one.
        AppContext.SetSwitch("System.IO.Compression.UseStrictValidation", true);
        return new SourceStream(new GZipStream(packed, CompressionMode.Decompress), name, unpacked =>
        {
            if (unpacked > FileLimits.GzipAllowance && unpacked > packed.Position * FileLimits.GzipRatio)
            {
                throw new InputException(
                    $"{name}: the gzip data unpacks to more than the limit of {FileLimits.GzipRatio} times its size. "
                    + "If you trust the file, unpack it first.");
            }
        });
    }

    private (Encoding Encoding, string Name) Detect(ReadOnlySpan<byte> head) => head switch
    {
        [0x50, 0x4B, 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..] =>
            throw new InputException($"{Name}: this is a workbook or a zip archive. Save the sheet as CSV, or unpack the archive."),
        [0x50, 0x41, 0x52, 0x31, 0x15, ..] => throw new InputException($"{Name}: this is a Parquet file. Export it as CSV."),
        [0x28, 0xB5, 0x2F, 0xFD, ..] or [0xFD, 0x37, 0x7A, 0x58, ..] or [0x42, 0x5A, 0x68, _, 0x31, 0x41, ..] =>
            throw new InputException($"{Name}: this file is packed, but not with gzip. Unpack it first."),
        [0xFF, 0xFE, 0, 0, ..] => (Encoding.UTF32, "UTF-32"),
        [0xFF, 0xFE, ..] or [not 0, 0, not 0, 0, ..] => (Encoding.Unicode, "UTF-16"),
        [0xFE, 0xFF, ..] or [0, not 0, 0, not 0, ..] => (Encoding.BigEndianUnicode, "UTF-16"),
        _ => (Encoding.GetEncoding("utf-8", EncoderFallback.ReplacementFallback, _fallback), "UTF-8"),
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
        (_start, _end) = (0, rest.Length + count);
        return count > 0;
    }
}
