using System.IO.Compression;
using System.Text;

namespace StreamSurvey.Surveys.Tests;

/// <summary>Releases 1.0 and 1.1 opened these folders with no setting.</summary>
public sealed class Format1TextTests : IDisposable
{
    private const string Json = """{"name": "Süd", "populationSize": 2, "sample": "sample", "domains": {"Zone": {}}}""";
    private const string First = "meter,pi,Zone\nMüller€,1,Süd\n";
    private const string Second = "Œuvre,1,Süd\n";

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(1252, 1252, "plain")]
    [InlineData(1252, 1252, "gzip")]
    [InlineData(1252, 1252, "zip")]
    [InlineData(65001, 1252, "plain")]
    [InlineData(1200, 1200, "plain")]
    [InlineData(1201, 1201, "plain")]
    public void AStoredFolder_OpensWhole(int page, int pageOfLastRow, string packing)
    {
        File.WriteAllBytes(_folder.PathOf("survey.json"), Bytes(Json, page));
        using (var file = File.Create(_folder.PathOf("sample")))
        using (var zip = packing == "zip" ? new ZipArchive(file, ZipArchiveMode.Create) : null)
        using (var bytes = zip?.CreateEntry("s.csv").Open()
            ?? (packing == "gzip" ? new GZipStream(file, CompressionMode.Compress) : file))
        {
            bytes.Write([.. Bytes(First, page), .. Bytes(Second, pageOfLastRow)]);
        }

        var survey = SurveyLoader.Load(_folder.Root, []);

        Assert.Equal(("Süd", "Zone=Süd"), (survey.Name, Assert.Single(survey.Domains).Name));
        Assert.Equal(["Müller€", "Œuvre"], survey.Sample.Meters);
        Assert.Equal(pageOfLastRow == 1252, survey.FirstWave.Warnings.Any(each => each.Code == "guessedEncoding"));
    }

    private static byte[] Bytes(string text, int page) =>
        (CodePagesEncodingProvider.Instance.GetEncoding(page) ?? Encoding.GetEncoding(page)).GetBytes(text);
}
