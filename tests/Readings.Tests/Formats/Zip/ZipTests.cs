using System.IO.Compression;
using static StreamSurvey.Readings.Tests.Packed;

namespace StreamSurvey.Readings.Tests;

public sealed class ZipTests
{
    [Fact]
    public void EveryEntry_IsReadInItsOwnFormat()
    {
        var archive = Zip(
            ("data/", []),
            ("data/1.csv", Csv("00:00", 1)),
            ("data/2.csv.gz", Given.Gzip(Csv("00:30", 2))),
            ("data/3.zip", Zip(("inner.jsonl", Utf8("""{"meter":"A","time":"2024-01-15T01:00Z","value":3}""")))),
            ("data/4.xlsx", new Book(["meter", "time", "value"], ["A", "2024-01-15T01:30Z", 4]).Bytes()),
            ("data/5.parquet", ParquetFiles.Readings(["A"], [new DateTime(2024, 1, 15, 2, 0, 0)], [5])),
            ("__MACOSX/data/._1.csv", [0, 5, 22, 7]),
            ("README.txt", Utf8("Your data.")),
            ("guide.PDF", Utf8("%PDF")));

        Assert.Equal([1, 2, 3, 4, 5], Read(archive).Values);
    }

    [Fact]
    public void TheOrderOfPacking_DecidesNothing() => Assert.Equal(
        Read(Zip(("a.csv", Csv("00:00", 1)), ("b.csv", Csv("00:00", 2)))).Readings,
        Read(Zip(("b.csv", Csv("00:00", 2)), ("a.csv", Csv("00:00", 1)))).Readings);

    [Fact]
    public void AFrame_MayBeZipped() =>
        Assert.Equal([2.5, 4], Frame(Zip(("frame.csv", Utf8("meter,size\nA,2.5\nB,4\n")))).Sizes);

    [Fact]
    public void AChangedDigit_IsFoundByTheChecksum()
    {
        var archive = Zip(CompressionLevel.NoCompression, ("a.csv", Csv("00:00", 1)));
        archive[archive.AsSpan().IndexOf("Z,1"u8) + 2] = (byte)'7';

        Assert.Contains("a.csv: the packed data is damaged", Refusal(archive));
    }

    [Fact]
    public void APassword_IsNamed()
    {
        var archive = Zip(("a.csv", Csv("00:00", 1)));
        archive[archive.AsSpan().IndexOf("PK\u0001\u0002"u8) + 8] |= 1;

        Assert.Contains("password", Refusal(archive));
    }

    [Fact]
    public void ABomb_IsRefused() =>
        Assert.Contains("limit of 500 times its size", Refusal(Zip(("a.csv", new byte[80 << 20]))));

    [Fact]
    public void ABomb_ThatUnderstatesItsSize_IsRefused()
    {
        var archive = Zip(("a.csv", new byte[1 << 20]));
        BitConverter.TryWriteBytes(archive.AsSpan(archive.AsSpan().IndexOf("PK\u0001\u0002"u8) + 24), 100);

        Assert.Contains("damaged", Refusal(archive));
    }

    [Fact]
    public void NestedArchives_ShareOneBudget()
    {
        var inner = Zip(("a.csv", Csv("00:00", 1)), ("padding.pdf", new byte[40 << 20]));

        Assert.Equal([1], Read(inner).Values);
        Assert.Contains("limit of 500 times its size", Refusal(Zip(("1.zip", inner), ("2.zip", inner))));
    }

    [Fact]
    public void DeepNesting_IsRefused()
    {
        var archive = Enumerable.Range(0, 4).Aggregate(Csv("00:00", 1), (inner, _) => Zip(("inner", inner)));

        Assert.Contains("nested deeper than the limit of 3", Refusal(archive));
    }

    [Fact]
    public void TooManyEntries_AreRefused()
    {
        var entries = Enumerable.Range(0, UnpackBudget.Entries + 1).Select(index => ($"{index}", Array.Empty<byte>()));

        Assert.Contains("limit of 100,000 files", Refusal(Zip(CompressionLevel.NoCompression, [.. entries])));
    }

    [Fact]
    public void DamagedArchives_AreReadOrRefused()
    {
        var archive = Zip(("a.csv", Csv("00:00", 1)), ("b.zip", Zip(("b.csv", Csv("00:30", 2)))));

        Fuzz(400, random => Flip(archive, random));
    }

    private static byte[] Csv(string time, int value) => Utf8($"meter,time,value\nA,2024-01-15T{time}Z,{value}\n");
}
