using System.Globalization;
using System.Text;
using StreamSurvey.Readings;
using StreamSurvey.Surveys;

namespace StreamSurvey.Stream.Tests;

/// <summary>
/// Real households, sent as registers and as channels, give the plain feed's bands through a restart.
/// </summary>
public sealed class LondonInputTests
{
    /// <summary>The embedded broker holds only a part of the week. Set this to 336 for a real one.</summary>
    private static readonly int Slots =
        int.Parse(
            Environment.GetEnvironmentVariable("STREAMSURVEY_LONDON_SLOTS") ?? "10", CultureInfo.InvariantCulture);

    [SharedTheory]
    [InlineData("""input={"cumulative":true,"rollover":100000,"valid":{"min":0,"max":50}}""")]
    [InlineData("""input={"flow":"net","channel":{"column":"type","import":["in*"],"export":["out"]}}""")]
    public async Task London_InAnotherForm_GivesThePlainFeedsBand(string input)
    {
        var folder = Repository.Shared("reference/pps");
        var plain = SurveyLoader.Load(folder, ["replicates=500", "publishEvery=50ms"]);
        var survey = SurveyLoader.Load(folder, ["replicates=500", "publishEvery=50ms", input]);
        string[] files = [Path.Combine(folder, "readings.csv.gz")];
        using var file = ReadingFiles.Read(plain, plain.Roster, files, TimeProvider.System, TextWriter.Null);
        var readings = file.InTimeOrder()
            .SelectMany(batch => batch.ToArray())
            .Take(Slots * plain.Sample.Count)
            .ToList();
        var slots = survey.Input.Cumulative ? AsRegisters(readings, plain.Roster) : AsChannels(readings, plain.Roster);
        using var deployment = await Deployment.CreateAsync();

        await using (await Services.StartAsync(deployment, survey))
        {
            Send(slots[..(Slots / 2)]);
            await Eventually.True(() => deployment.LastBand(survey) is not null);
        }

        Send(slots[(Slots / 2)..]);
        await using var restarted = await Services.StartAsync(deployment, survey);

        var expected = Estimate(plain, readings);
        await Eventually.True(
            () => deployment.LastBand(survey) is { } band && Agree(expected, band),
            () => $"{Content(deployment.LastBand(survey))}\nagrees with\n{Content(expected)}\n{restarted.Log}");
        Assert.Equal(expected.Warnings, deployment.LastBand(survey)!.Warnings);
        Assert.Empty(deployment.Letters.All);

        void Send(List<List<string>> part)
        {
            foreach (var (index, chunk) in part.SelectMany(slot => slot.Chunk(1125)).Index())
            {
                deployment.Send(index % Deployment.Partitions, Encoding.UTF8.GetBytes($"[{string.Join(',', chunk)}]"));
            }
        }
    }

    /// <summary>
    /// A sum of channels is rounded in its last bit, and the band's edges come from single precision.
    /// </summary>
    private static bool Agree(BandMessage expected, BandMessage band) =>
        (expected.Start, expected.End) == (band.Start, band.End)
        && expected.ResponseRate.SequenceEqual(band.ResponseRate)
        && Within(1e-12, [.. expected.Mean, .. expected.StandardError], [.. band.Mean, .. band.StandardError])
        && Within(1e-7, [.. expected.Lower, .. expected.Upper], [.. band.Lower, .. band.Upper]);

    private static bool Within(double tolerance, double?[] expected, double?[] actual) =>
        expected.Zip(actual).All(pair => Math.Abs(pair.First!.Value - (pair.Second ?? double.NaN)) <= tolerance);

    /// <summary>Every third register rolls over early in the week.</summary>
    private static List<List<string>> AsRegisters(List<Reading> readings, Roster roster)
    {
        var totals = Enumerable.Range(0, roster.Count).Select(meter => meter % 3 == 0 ? 99_999m : 13_423.7m).ToArray();
        List<List<string>> edges = [[.. roster.Ids.Select((id, meter) => Json(id, readings[0].Start, totals[meter]))]];
        foreach (var slot in readings.GroupBy(reading => reading.Start))
        {
            edges.Add([]);
            foreach (var reading in slot)
            {
                totals[reading.Meter] = (totals[reading.Meter] + (decimal)reading.Value) % 100_000;
                edges[^1].Add(Json(roster[reading.Meter], reading.Start + reading.Seconds, totals[reading.Meter]));
            }
        }

        return edges;
    }

    private static List<List<string>> AsChannels(List<Reading> readings, Roster roster) =>
    [
        .. readings.GroupBy(reading => reading.Start).Select(slot => slot.SelectMany(reading => new[]
        {
            Json(roster[reading.Meter], reading.Start, (decimal)reading.Value + 0.05m, "in day"),
            Json(roster[reading.Meter], reading.Start, 0.02m, "in night"),
            Json(roster[reading.Meter], reading.Start, 0.07m, "out"),
        }).ToList()),
    ];

    private static string Json(string meter, UnixTime time, decimal value, string? type = null) =>
        FormattableString.Invariant($$"""{"meter":"{{meter}}","time":"{{time}}","value":{{value}}""")
        + (type is null ? "}" : $$""","type":"{{type}}"}""");
}
