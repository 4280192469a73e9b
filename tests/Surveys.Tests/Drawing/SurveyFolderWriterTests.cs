using StreamSurvey.Statistics;

namespace StreamSurvey.Surveys.Tests;

public sealed class SurveyFolderWriterTests : IDisposable
{
    private static readonly DesignChoice _plain = new(SamplingDesign.Srs, 0.5, null, null, [], Seed: 1);
    private static readonly DesignChoice _byKind = _plain with { Strata = "group", Domains = ["kind"] };

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("a\u001b[2J", 1)]
    [InlineData("a\tb", 1)]
    [InlineData("x", 196)]
    public void Draw_LabelThatCannotNameADomain_NamesItsFirstLineInTheFrame(string text, int repeats)
    {
        var label = string.Concat(Enumerable.Repeat(text, repeats));
        var frame = $"meter,size,group,kind\nA,1,g,ok\nB,1,g,{label}\nC,1,g,{label}\n";

        var problem = Assert.Single(Assert.Throws<InputException>(() => Draw(frame, _byKind, 3)).Problems);

        Assert.Contains("frame.csv, line 3: the domain 'kind=", problem, StringComparison.Ordinal);
    }

    /// <summary>Whatever text stands as an id, a stratum or a domain, it is kept or refused at its own line.</summary>
    [Fact]
    public void Draw_RandomAwkwardText_IsKeptOrRefusedByTheFramesLine()
    {
        string[] pieces = ["a", "a", "7", "\"", "=", ",", ";", " ", "\t", "\u200B", "\uFEFF", "\0", "\u0085", "é", "."];
        var random = new Random(4);
        var kept = 0;
        for (var trial = 0; trial < 300; trial++)
        {
            var text = string.Concat(random.GetItems(pieces, random.Next(1, 5)));
            string[] cells = ["M3", "1", "g", "k"];
            cells[new[] { 0, 2, 3 }[trial % 3]] = Quoted($"={Quoted($"x{text}")}");
            var frameText = $"meter,size,group,kind\nM1,1,g,k\nM2,1,g,k\n{string.Join(',', cells)}\n";
            try
            {
                var survey = Draw(frameText, _byKind, 3);
                var frame = FrameReader.Read(_folder.PathOf("frame.csv"), _byKind.Columns);
                Assert.Equal(frame.Meters, survey.Sample.Meters);
                Assert.Equal(frame.Columns["group"], survey.Sample.Strata);
                Assert.Equal(3, survey.Domains.Sum(domain => domain.Members.Length));
                kept++;
            }
            catch (InputException refusal)
            {
                Assert.Contains("frame.csv, line 4:", Assert.Single(refusal.Problems), StringComparison.Ordinal);
            }
        }

        Assert.InRange(kept, 200, 299);
    }

    [Fact]
    public void Draw_LastProbabilityIsTheSumOfTheOthers_IsNotTakenForATotal()
    {
        var choice = _plain with { Design = SamplingDesign.Sampford };

        var survey = Draw("meter,size\na,1\nb,1\nc,1\nd,1\nmill,9\n", choice with { Floor = 0 }, 3);

        Assert.Equal([0.5, 0.5, 1], survey.Sample.Probabilities);
    }

    [Fact]
    public void Draw_OneDomainColumnNamedTwice_BlamesTheOption()
    {
        var choice = _plain with { Domains = ["kind", "Kind"] };

        var refusal = Assert.Throws<InputException>(() => Draw("meter,size,kind\na,1,x\nb,1,x\n", choice, 2));

        Assert.StartsWith("--domain: 'kind', 'Kind' name the same column", refusal.Message, StringComparison.Ordinal);
    }

    private static string Quoted(string text) => $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";

    private Survey Draw(string frameText, DesignChoice choice, int n)
    {
        var writer = new SurveyFolderWriter(_folder.PathOf("out"), choice, replace: true);
        var frame = FrameReader.Read(_folder.Write("frame.csv", frameText), choice.Columns, choice.Domains);
        return writer.Write(new DrawnSample(frame, choice, n));
    }
}
