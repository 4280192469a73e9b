using System.Globalization;
using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>What the sheets of a workbook share: their names, texts, number formats and calendar.</summary>
internal sealed class Workbook
{
    public const int SheetLimit = 1_000;
    public const int TextLimit = 4_000_000;
    public const int TextCharacters = 64_000_000;

    /// <summary>Well above Excel's own 65,490.</summary>
    private const int StyleLimit = 200_000;

    private readonly Dictionary<string, ArchiveEntry> _parts = new(StringComparer.OrdinalIgnoreCase);
    private readonly List<CellFormat> _formats = [];

    public Workbook(InputFile file)
    {
        File = file;
        foreach (var entry in ZipPackage.Of(file).Files)
        {
            _parts.TryAdd(entry.Path.TrimStart('/'), entry);
        }

        var main = Relations("").Find(relation => relation.Kind == "officeDocument")?.Path ?? "xl/workbook.xml";
        var relations = main.EndsWith(".xml", StringComparison.OrdinalIgnoreCase) ? Relations(main) : [];
        if (relations.Exists(relation => relation.Kind == "worksheet"))
        {
            ReadSheets(main, relations);
        }

        if (Sheets.Count == 0)
        {
            throw new InputException($"{file.Name}: this Office file has no xlsx sheet. Save it as xlsx or CSV.");
        }

        if (relations.Find(relation => relation.Kind == "styles") is { } styles)
        {
            ReadStyles(styles.Path);
        }

        if (relations.Find(relation => relation.Kind == "sharedStrings") is { } texts && _parts.ContainsKey(texts.Path))
        {
            ReadTexts(texts.Path);
        }
    }

    public InputFile File { get; }

    /// <summary>At least one.</summary>
    public List<Sheet> Sheets { get; } = [];

    /// <summary>The texts that cells refer to by number.</summary>
    public List<string> Texts { get; } = [];

    /// <summary>
    /// The day number of 1970-01-01. Workbooks from old Macs count from 1904, and the others from 1900.
    /// </summary>
    public int UnixEpochDay { get; private set; } = 25_569;

    public static int? Index(ReadOnlySpan<char> text) =>
        int.TryParse(text.Trim(), NumberStyles.None, CultureInfo.InvariantCulture, out var index) ? index : null;

    /// <summary>Reads a text that may be in several runs, leaving out its phonetic hints.</summary>
    public static string RichText(BoundedXml xml)
    {
        var text = "";
        for (var whole = xml.Enter(); xml.NextChild(whole);)
        {
            if (xml.Name == "t")
            {
                text += xml.Text(TypedCell.Longest - text.Length);
            }
            else if (xml.Name == "r")
            {
                text += RichText(xml);
                text = text[..Math.Min(text.Length, TypedCell.Longest)];
            }
        }

        // This is how Excel stores a carriage return.
        return text.Replace("_x000D_", "\r", StringComparison.OrdinalIgnoreCase);
    }

    public CellFormat FormatOf(string? style) => Index(style) is { } index && index < _formats.Count
        ? _formats[index]
        : default;

    public BoundedXml Open(string path)
    {
        if (!_parts.TryGetValue(path, out var part))
        {
            throw new InputException($"{File.Name}: the workbook lacks {UserText.Quote(path)}. Save it again.");
        }

        var name = $"{File.Name}/{UserText.Plain(path)}";
        return new BoundedXml(new StreamReader(part.Open(), bufferSize: 1 << 14), name);
    }

    public static void Hold(int count, int limit, string what, BoundedXml xml)
    {
        if (count > limit)
        {
            throw xml.Refusal(
                $"the workbook has more than the limit of {UserText.Number(limit)} {what}. Save the sheet as CSV.");
        }
    }

    private static string Resolve(string folder, string target) =>
        Uri.TryCreate(new Uri("file://book/"), target.StartsWith('/') ? target : folder + target, out var uri)
            ? Uri.UnescapeDataString(uri.AbsolutePath).TrimStart('/')
            : target;

    /// <summary>The parts that a part refers to. They are only ever looked for within the workbook.</summary>
    private List<Relation> Relations(string part)
    {
        var folder = part[..(part.LastIndexOf('/') + 1)];
        var path = $"{folder}_rels/{part[folder.Length..]}.rels";
        List<Relation> relations = [];
        if (!_parts.ContainsKey(path))
        {
            return relations;
        }

        using var xml = Open(path);
        while (xml.NextElement())
        {
            if (xml["Id"] is { Length: < 256 } id && xml["Type"] is { Length: < 256 } type
                && xml["Target"] is { Length: < 256 } target)
            {
                relations.Add(new Relation(id, type[(type.LastIndexOf('/') + 1)..], Resolve(folder, target)));
                Hold(relations.Count, 10 * SheetLimit, "parts", xml);
            }
        }

        return relations;
    }

    private void ReadSheets(string path, List<Relation> relations)
    {
        using var xml = Open(path);
        for (var count = 0; xml.NextElement();)
        {
            if (xml.Name == "workbookPr" && xml["date1904"] is "1" or "true")
            {
                UnixEpochDay = 24_107;
            }
            else if (xml.Name == "sheet")
            {
                Hold(++count, SheetLimit, "sheets", xml);
                var id = xml.Prefixed("id");
                if (relations.Find(relation => relation.Id == id) is { Kind: "worksheet" } sheet
                    && !Sheets.Exists(known => known.Path == sheet.Path))
                {
                    var name = xml["name"] is { Length: < 256 } given ? given : "";
                    var bytes = _parts.GetValueOrDefault(sheet.Path)?.Bytes ?? 0;
                    Sheets.Add(new Sheet(name, sheet.Path, bytes, xml["state"] is null or "visible"));
                }
            }
        }
    }

    private void ReadStyles(string path)
    {
        Dictionary<int, CellFormat> custom = [];
        List<int> used = [];
        using var xml = Open(path);
        while (xml.NextElement())
        {
            var list = xml.Name;
            if (list is not ("numFmts" or "cellXfs"))
            {
                continue;
            }

            for (var parent = xml.Enter(); xml.NextChild(parent);)
            {
                var id = Index(xml["numFmtId"]) ?? 0;
                if (list == "numFmts")
                {
                    custom[id] = CellFormat.Of(xml["formatCode"] ?? "");
                }
                else
                {
                    used.Add(id);
                }

                Hold(custom.Count + used.Count, StyleLimit, "styles", xml);
            }
        }

        _formats.AddRange(used.Select(id => custom.TryGetValue(id, out var format) ? format : CellFormat.BuiltIn(id)));
    }

    private void ReadTexts(string path)
    {
        using var xml = Open(path);
        for (var characters = 0; xml.NextElement();)
        {
            if (xml.Name == "si")
            {
                Texts.Add(RichText(xml));
                characters += Texts[^1].Length;
                Hold(Texts.Count, TextLimit, "different texts", xml);
                Hold(characters, TextCharacters, "characters of text", xml);
            }
        }
    }

    private sealed record Relation(string Id, string Kind, string Path);
}

internal sealed record Sheet(string Name, string Path, long Bytes, bool IsVisible);
