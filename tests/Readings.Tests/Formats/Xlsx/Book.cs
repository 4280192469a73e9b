using System.Security;

namespace StreamSurvey.Readings.Tests;

/// <summary>Writes a workbook part by part, so that a test can spoil any of them.</summary>
internal sealed class Book
{
    private const string Relation = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

    private readonly List<(string Name, string State, string Rows)> _sheets = [];
    private readonly List<string> _texts = [];
    private readonly List<string> _formats = [];

    public Book(params object?[][] rows) => And("Data", rows);

    public bool From1904 { get; init; }

    public Book And(string sheet, object?[][] rows, string state = "visible")
    {
        string Row(object?[] cells, int line) =>
            $"<row r='{line}'>"
            + string.Concat(cells.Select((cell, at) => Cell(cell, $"{(char)('A' + at)}{line}"))) + "</row>";

        _sheets.Add((sheet, state, string.Concat(rows.Select((cells, index) => Row(cells, index + 1)))));
        return this;
    }

    public Dictionary<string, string> Parts()
    {
        static string Each<T>(IEnumerable<T> items, Func<T, int, string> write) => string.Concat(items.Select(write));
        static string Link(string id, string kind, string target) =>
            $"<Relationship Id='{id}' Type='{Relation}/{kind}' Target='{target}'/>";

        var sheets = Each(_sheets, (sheet, at) => $"<sheet name='{sheet.Name}' state='{sheet.State}' r:id='r{at}'/>");
        var links = Each(_sheets, (_, at) => Link($"r{at}", "worksheet", $"worksheets/sheet{at}.xml"))
            + Link("s", "styles", "/xl/styles.xml") + Link("t", "sharedStrings", "../xl/sharedStrings.xml");
        var codes = Each(_formats, (code, at) => $"<numFmt numFmtId='{164 + at}' formatCode='{code}'/>");
        var styles = Each(_formats, (code, at) => $"<xf numFmtId='{(code is ['=', .. var id] ? id : 164 + at)}'/>");
        var parts = new Dictionary<string, string>
        {
            ["_rels/.rels"] = $"<Relationships>{Link("w", "officeDocument", "xl/workbook.xml")}</Relationships>",
            ["xl/_rels/workbook.xml.rels"] = $"<Relationships>{links}</Relationships>",
            ["xl/workbook.xml"] = $"<workbook xmlns:r='{Relation}'><workbookPr date1904='{(From1904 ? 1 : 0)}'/>"
                + $"<sheets>{sheets}</sheets></workbook>",
            ["xl/styles.xml"] = $"<styleSheet><numFmts>{codes}</numFmts><cellXfs><xf/>{styles}</cellXfs></styleSheet>",
            ["xl/sharedStrings.xml"] = $"<sst>{Each(_texts, (text, _) => $"<si><t>{text}</t></si>")}</sst>",
        };
        foreach (var (at, sheet) in _sheets.Index())
        {
            parts[$"xl/worksheets/sheet{at}.xml"] = $"<worksheet><sheetData>{sheet.Rows}</sheetData></worksheet>";
        }

        return parts;
    }

    /// <param name="change">Given each part's path and bytes, and returns the bytes to pack.</param>
    public byte[] Bytes(Func<string, byte[], byte[]>? change = null) => Packed.Zip(
    [
        .. from part in Parts()
           let bytes = Packed.Utf8(part.Value)
           select (part.Key, change?.Invoke(part.Key, bytes) ?? bytes),
    ]);

    private string Cell(object? value, string place)
    {
        switch (value)
        {
            case null:
                return "";
            case string text when text.StartsWith('<'):
                return text;
            case string text:
                _texts.Add(SecurityElement.Escape(text));
                return $"<c r='{place}' t='s'><v>{_texts.Count - 1}</v></c>";
            case Styled styled:
                _formats.Add(SecurityElement.Escape(styled.Format));
                return FormattableString.Invariant($"<c r='{place}' s='{_formats.Count}'><v>{styled.Number}</v></c>");
            default:
                return FormattableString.Invariant($"<c r='{place}'><v>{value}</v></c>");
        }
    }
}

/// <summary>A number with its format's code, or with a built-in format's id as in <c>=22</c>.</summary>
internal sealed record Styled(double Number, string Format);
