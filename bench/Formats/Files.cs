using System.IO.Compression;
using ParquetSharp;

namespace StreamSurvey.Bench;

/// <summary>Writes the same half-hourly readings in each format, and files that are beyond a limit.</summary>
internal static class Files
{
    public const int Meters = 100;

    /// <summary>Midnight in NEM12's market time.</summary>
    private static readonly DateTime Start = new(2023, 12, 31, 14, 0, 0, DateTimeKind.Utc);

    /// <summary>Each takes the number of days.</summary>
    public static (string Name, Action<Stream, int> Write)[] Formats =>
    [
        ("CSV", (stream, days) => Text(stream, Csv(days))),
        ("CSV in a zip", (stream, days) => Zip(stream, ("a.csv", Csv(days)))),
        ("Parquet, in one row group", Parquet),
        ("xlsx", (stream, days) => Workbook(stream, SheetRows(days), ["<sst/>"])),
        ("NEM12", (stream, days) => Text(stream, Nem12(days))),
        ("Green Button", (stream, days) => Text(stream, GreenButton(days))),
    ];

    public static (string Name, Action<Stream> Write)[] Bombs =>
    [
        ("A zip of 1 GiB of zeros", stream => Zip(
            stream, ("a.csv", Enumerable.Repeat(new string('0', 1 << 20), 1024)))),
        ("A workbook of 5 million texts", stream => Workbook(
            stream, [], ["<sst>", .. Enumerable.Range(0, 5_000_000).Select(index => $"<si><t>{index}</t></si>")])),
        ("A sheet whose every row is 16,384 wide", stream => Workbook(
            stream,
            [.. SheetRows(0), .. Enumerable.Repeat("<row><c r='XFD1'><v>1</v></c></row>", 1_000_000)],
            ["<sst/>"])),
        ("A Parquet page of 400 MiB", HugePage),
        ("XML nested 10 million deep", stream => Text(
            stream, ["<?xml version='1.0'?>", .. Enumerable.Repeat("<a>", 10_000_000)])),
        ("An XML text of 100 MiB", stream => Text(
            stream, ["<feed xmlns='a'><title>", .. Enumerable.Repeat(new string('a', 1 << 20), 100)])),
    ];

    private static int WattHours(int meter, int slot) => (int)(2654435761L * ((meter * 10_007L) + slot) % 1999) + 1;

    private static IEnumerable<(string Id, DateTime Time, double Value)> Readings(int days) =>
        from meter in Enumerable.Range(0, Meters)
        from slot in Enumerable.Range(0, 48 * days)
        select ($"M{meter}", Start.AddMinutes(30 * slot), WattHours(meter, slot) / 1000.0);

    private static IEnumerable<string> Csv(int days) =>
        Readings(days).Select(row => $"{row.Id},{row.Time:s}Z,{row.Value}").Prepend("meter,time,value");

    private static IEnumerable<string> SheetRows(int days)
    {
        static string Row(params object[] cells) => $"<row>{string.Concat(cells.Select(
            cell => cell is string ? $"<c t='inlineStr'><is><t>{cell}</t></is></c>" : $"<c><v>{cell}</v></c>"))}</row>";

        return Readings(days)
            .Select(row => Row(row.Id, $"{row.Time:s}Z", row.Value))
            .Prepend(Row("meter", "time", "value"));
    }

    private static IEnumerable<string> Nem12(int days) => Readings(days).Chunk(48).Select(day =>
        $"200,{day[0].Id},E1,1,E1,N1,S,kWh,30,\n"
        + $"300,{day[0].Time.AddHours(10):yyyyMMdd},{string.Join(',', day.Select(row => row.Value))},A,,,,");

    private static IEnumerable<string> GreenButton(int days)
    {
        yield return "<feed xmlns='a'><entry><ReadingType><uom>72</uom></ReadingType></entry>";
        foreach (var day in Readings(days).Chunk(48))
        {
            yield return $"<entry><link rel='up' href='UsagePoint/{day[0].Id}/MeterReading/1/IntervalBlock'/>";
            yield return "<IntervalBlock>";
            foreach (var (_, time, value) in day)
            {
                var start = (time - DateTime.UnixEpoch).TotalSeconds;
                yield return $"<IntervalReading><timePeriod><duration>1800</duration><start>{start}"
                    + $"</start></timePeriod><value>{Math.Round(1000 * value)}</value></IntervalReading>";
            }

            yield return "</IntervalBlock></entry>";
        }

        yield return "</feed>";
    }

    private static void Parquet(Stream stream, int days)
    {
        using var file = new ParquetFileWriter(
            stream, [new Column<string>("meter"), new Column<DateTime>("time"), new Column<double>("value")]);
        using var group = file.AppendRowGroup();
        Write(group, Readings(days).Select(row => row.Id));
        Write(group, Readings(days).Select(row => row.Time));
        Write(group, Readings(days).Select(row => row.Value));
        file.Close();
    }

    private static void HugePage(Stream stream)
    {
        using var file = new ParquetFileWriter(stream, [new Column<byte[]>("meter")]);
        using var group = file.AppendRowGroup();
        Write(group, [new byte[400 << 20]]);
        file.Close();
    }

    private static void Write<T>(RowGroupWriter group, IEnumerable<T> values)
    {
        using var column = group.NextColumn().LogicalWriter<T>();
        column.WriteBatch(values.ToArray());
    }

    private static void Workbook(Stream stream, IEnumerable<string> rows, IEnumerable<string> texts) => Zip(
        stream,
        ("xl/workbook.xml", ["<workbook xmlns:r='r'><sheet name='Data' r:id='1'/></workbook>"]),
        ("xl/_rels/workbook.xml.rels",
            ["<r><r Id='1' Type='worksheet' Target='sheet.xml'/>",
                "<r Id='2' Type='sharedStrings' Target='texts.xml'/></r>"]),
        ("xl/texts.xml", texts),
        ("xl/sheet.xml", rows.Prepend("<sheetData>").Append("</sheetData>")));

    private static void Zip(Stream stream, params (string Path, IEnumerable<string> Lines)[] entries)
    {
        using var archive = new ZipArchive(stream, ZipArchiveMode.Create);
        foreach (var (path, lines) in entries)
        {
            Text(archive.CreateEntry(path).Open(), lines);
        }
    }

    private static void Text(Stream stream, IEnumerable<string> lines)
    {
        using var writer = new StreamWriter(stream, bufferSize: 1 << 16);
        foreach (var line in lines)
        {
            writer.WriteLine(line);
        }
    }
}
