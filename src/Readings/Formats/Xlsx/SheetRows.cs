using System.Globalization;
using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>Streams one sheet's rows. A formula gives its saved result, and a merged cell is in each row.</summary>
internal sealed class SheetRows(Workbook workbook, Sheet sheet) : RowSource
{
    /// <summary>Excel's own limit.</summary>
    private const int ColumnLimit = 16_384;

    /// <summary>A smaller day number, before 1903, is a time of day or a span.</summary>
    private const int FirstDate = 1_000;

    private readonly BoundedXml _xml = workbook.Open(sheet.Path);
    private readonly List<Value> _cells = [];
    private readonly char[] _room = new char[TypedCell.Room];

    /// <summary>The cells of the last row that had any.</summary>
    private readonly List<Value> _above = [];

    /// <summary>The last line of each merged range, by its first cell.</summary>
    private Dictionary<(int Line, int Column), int>? _merges;

    public override string Description => $"xlsx, sheet {UserText.Quote(sheet.Name)}";

    public override ReadOnlySpan<char> this[int column] => _cells[column].Text;

    public override bool IsNumber(int column) => _cells[column].IsNumber;

    public override bool MoveNext()
    {
        while (_xml.NextElement())
        {
            if (_xml.Name == "row")
            {
                Line = Workbook.Index(_xml["r"]) ?? Line + 1;
                ReadRow();
                return true;
            }
        }

        return false;
    }

    public override void Dispose() => _xml.Dispose();

    /// <summary>The column of a reference such as AB12, from 0; null where there is none.</summary>
    private static int? ColumnOf(string? reference)
    {
        var column = 0;
        foreach (var letter in reference.AsSpan())
        {
            if (char.IsAsciiLetter(letter) && column <= ColumnLimit)
            {
                column = (column * 26) + (char.ToUpperInvariant(letter) - 'A' + 1);
            }
        }

        return column == 0 ? null : column - 1;
    }

    private void ReadRow()
    {
        _cells.Clear();
        var column = -1;
        var length = 0;
        for (var row = _xml.Enter(); _xml.NextChild(row);)
        {
            if (_xml.Name != "c")
            {
                continue;
            }

            column = ColumnOf(_xml["r"]) ?? column + 1;
            if (column >= ColumnLimit)
            {
                throw _xml.Refusal($"row {Line} is wider than the limit of {UserText.Number(ColumnLimit)} columns.");
            }

            if (ReadCell() is { Text.Length: > 0 } value)
            {
                Put(column, value with { Line = Line });
                length += value.Text.Length;
                if (length > TypedCell.RowLength)
                {
                    throw TypedCell.RowTooLong(workbook.File.Name, Line);
                }
            }
        }

        if (_cells.Count > 0)
        {
            length += FillMergedCells();
        }

        // A few bytes can stand for a long shared text, or for thousands of empty cells.
        Width = _cells.Count;
        workbook.File.Budget.SpendBytes(Width + length, workbook.File.Name);
    }

    private void Put(int column, Value value)
    {
        _cells.AddRange(Enumerable.Repeat(default(Value), Math.Max(0, column + 1 - _cells.Count)));
        _cells[column] = value;
    }

    /// <summary>Returns the length of the text that it adds.</summary>
    private int FillMergedCells()
    {
        var length = 0;
        for (var column = 0; column < _above.Count; column++)
        {
            // The ranges are listed after the rows, so the sheet is read for them only once a cell is empty.
            if (_above[column] is { Text: { } text } above && _cells.ElementAtOrDefault(column).Text is null
                && (_merges ??= ReadMerges()).GetValueOrDefault((above.Line, column)) >= Line)
            {
                Put(column, above);
                length += text.Length;
            }
        }

        _above.Clear();
        _above.AddRange(_cells);
        return length;
    }

    private Dictionary<(int Line, int Column), int> ReadMerges()
    {
        static int LineOf(string cell) => Workbook.Index(string.Concat(cell.Where(char.IsAsciiDigit))) ?? 0;

        Dictionary<(int, int), int> merges = [];
        using var xml = workbook.Open(sheet.Path);
        while (xml.NextElement())
        {
            if (xml.Name == "mergeCell" && xml["ref"]?.Split(':') is [var first, var last])
            {
                merges[(LineOf(first), ColumnOf(first) ?? 0)] = LineOf(last);
                Workbook.Hold(merges.Count, Workbook.TextLimit, "merged ranges", xml);
            }
        }

        return merges;
    }

    private Value ReadCell()
    {
        var type = _xml["t"];
        var format = workbook.FormatOf(_xml["s"]);
        var text = "";
        var hasFormula = false;
        for (var cell = _xml.Enter(); _xml.NextChild(cell);)
        {
            hasFormula |= _xml.Name == "f";
            text = _xml.Name switch
            {
                "v" => _xml.Text(),
                "is" => Workbook.RichText(_xml),
                _ => text,
            };
        }

        return type switch
        {
            null or "n" when text.Length == 0 && hasFormula => new Value("(a formula with no saved result)"),
            _ when text.Length == 0 => default,
            "s" => new Value(SharedText(text)),
            "b" => new Value(text == "0" ? "FALSE" : "TRUE"),
            "d" => new Value(text.TrimEnd('Z')),
            null or "n" when double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) =>
                Typed(number, format),
            _ => new Value(text),
        };
    }

    private string SharedText(string number) => Workbook.Index(number) is { } index && index < workbook.Texts.Count
        ? workbook.Texts[index]
        : throw _xml.Refusal($"row {Line} refers to a text that the workbook lacks. Save it again.");

    private Value Typed(double number, CellFormat format)
    {
        if ((!format.HasDate && !format.HasTime) || number is not (>= 0 and < 3e6))
        {
            var isPadded = format.Digits > 0 && double.IsInteger(number) && number is >= 0 and < 1e15;
            var digits = TypedCell.Number(number, _room).ToString();
            return new Value(isPadded ? digits.PadLeft(format.Digits, '0') : digits, IsNumber: true);
        }

        var seconds = (long)Math.Round(number * Stamp.SecondsPerDay);
        if (number < FirstDate)
        {
            return new Value(TypedCell.Clock(seconds, 1, _room).ToString());
        }

        seconds -= (long)workbook.UnixEpochDay * Stamp.SecondsPerDay;
        var text = format.HasTime || seconds % Stamp.SecondsPerDay != 0
            ? TypedCell.Time(seconds, 1, isUtc: false, _room)
            : TypedCell.Date(seconds / Stamp.SecondsPerDay, _room);
        return new Value(text.ToString());
    }

    private readonly record struct Value(string? Text, bool IsNumber = false, int Line = 0);
}
