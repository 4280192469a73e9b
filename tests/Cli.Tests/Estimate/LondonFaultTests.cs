using System.Globalization;
using System.IO.Compression;
using System.Text.Json.Nodes;
using StreamSurvey.Contracts;
using StreamSurvey.Estimator;
using StreamSurvey.Readings;
using StreamSurvey.Surveys;

namespace StreamSurvey.Cli.Tests;

/// <summary>
/// The judge on real households: it lets all of their readings pass, and finds the faults put among them.
/// </summary>
public sealed class LondonFaultTests : IDisposable
{
    private static readonly string Year = Repository.Shared("data/london-year");

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [SharedFact]
    public void NoRealReading_IsSetAside()
    {
        var frame = FrameReader.Read(Repository.Shared("data/london/frame.csv"), []);
        var everyone =
            new Survey { Sample = new(frame.Meters, [.. frame.Meters.Select(_ => 1.0)], Sizes: frame.Sizes) };

        AssertAllCount(
            everyone, [.. Enumerable.Range(1, 3).Select(week => Repository.Shared($"data/london/week-{week}.csv.gz"))]);
        AssertAllCount(SurveyLoader.Load(Year, []), [Path.Combine(Year, "readings.csv.gz")]);
    }

    [SharedFact]
    public async Task FaultsInAWeek_LeaveTheTotalRight_OrAreRefused()
    {
        var register = 13_000.0;
        var truth = await TotalAsync((_, _, value) => value);

        Assert.Equal(
            1, await TotalAsync((meter, slot, value) => (meter, slot) == (7, 100) ? 65_535 : value) / truth, 1e-4);
        Assert.Equal(1, await TotalAsync((meter, _, value) => meter == 7 ? register += value : value) / truth, 2e-3);
        Assert.Equal(1, await TotalAsync((meter, _, value) => meter % 10 == 0 ? 1000 * value : value) / truth, 1e-2);
        foreach (var from in new[] { 0, 200 })
        {
            var refused = await EstimateAsync((_, slot, value) => slot >= from ? 1000 * value : value);
            Assert.Equal((2, ""), (refused.ExitCode, refused.Output));
            Assert.Contains("set input.unit to Wh", refused.Error);
        }
    }

    private static void AssertAllCount(Survey sized, string[] files)
    {
        using var spool = ReadingFiles.Read(sized, sized.Roster, files, TimeProvider.System, TextWriter.Null);
        foreach (var survey in new[] { sized, sized with { Sample = sized.Sample with { Sizes = null } } })
        {
            var counted = 0L;
            FileWindow.Settle(survey, spool.InTimeOrder(), (ledger, slot) =>
                counted += ledger.Judge.At(slot.Number).ToArray().Count(double.IsFinite));
            Assert.Equal(spool.Count, counted);
        }
    }

    private async Task<double> TotalAsync(Func<int, int, double, double> fault) =>
        (double)JsonNode.Parse((await EstimateAsync(fault)).Output)!["total"]!["estimate"]!;

    /// <param name="fault">Gives a value from the meter, the slot and the true value.</param>
    private async Task<(int ExitCode, string Output, string Error)> EstimateAsync(Func<int, int, double, double> fault)
    {
        using var file = File.OpenRead(Path.Combine(Year, "readings.csv.gz"));
        using var text = new StreamReader(new GZipStream(file, CompressionMode.Decompress));
        List<string> lines = [(await text.ReadLineAsync())!];
        for (var slot = 0; slot < 336; slot++)
        {
            var cells = (await text.ReadLineAsync())!.Split(',');
            for (var meter = 1; meter < cells.Length; meter++)
            {
                cells[meter] = cells[meter] == ""
                    ? ""
                    : FormattableString.Invariant(
                        $"{fault(meter, slot, double.Parse(cells[meter], CultureInfo.InvariantCulture)):0.###}");
            }

            lines.Add(string.Join(',', cells));
        }

        return await ToolProcess.RunAsync(
            "estimate", Year, _folder.Write("week.csv", string.Join('\n', lines)), "--format", "json");
    }
}
