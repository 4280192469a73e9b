using System.Text.Json;
using StreamSurvey.Cli;
using StreamSurvey.Estimator;
using static System.FormattableString;

namespace StreamSurvey.Testing;

/// <summary>
/// Small surveys, their readings, and what <c>estimate</c> makes of them. Slots count from <see cref="Epoch"/>.
/// </summary>
internal static class TestSurveys
{
    public const int HalfHour = 1800;

    public static readonly DateTime Epoch = new(2013, 1, 14, 0, 0, 0, DateTimeKind.Utc);

    /// <summary>Meters m000, m001 and so on, each with π = 0.1.</summary>
    public static Survey Equal(int meters = 10, int windowSlots = 12, string name = "test") => new()
    {
        Name = name,
        PopulationSize = 10 * meters,
        Sample = new([.. Enumerable.Range(0, meters).Select(Id)], [.. Enumerable.Repeat(0.1, meters)]),
        Window = TimeSpan.FromSeconds(HalfHour * windowSlots),
        Replicates = 200,
        PublishEvery = TimeSpan.Zero,
    };

    public static string Id(int meter) => $"m{meter:D3}";

    public static DateTime TimeOf(long slot) => Epoch.AddSeconds(slot * HalfHour);

    public static Reading At(int meter, long slot, double value, double revision = 0, bool estimated = false) =>
        new(meter, UnixTime.Of(TimeOf(slot)), HalfHour, value, revision, estimated);

    /// <summary>A skewed load in whole watt-hours, fixed by the meter and the slot.</summary>
    public static Reading Load(int meter, long slot)
    {
        var noise = new Random((int)((meter * 100_003) + slot)).NextDouble();
        return At(
            meter,
            slot,
            Math.Round(
                (0.2 + (0.01 * (meter % 17))) * (1.5 + Math.Sin(slot * Math.PI / 24)) * (0.5 + (noise * noise)), 3));
    }

    /// <summary>Every meter's load, in time order.</summary>
    public static IEnumerable<Reading> Loads(int meters, int from, int to) =>
        Enumerable.Range(from, to - from)
            .SelectMany(slot => Enumerable.Range(0, meters).Select(meter => Load(meter, slot)));

    public static string ToJson(Reading reading) =>
        Invariant(
            $$"""{"meter":"{{Id(reading.Meter)}}","time":"{{reading.Start}}","value":{{reading.Value}}""")
        + (reading.Seconds == HalfHour ? "" : Invariant($",\"interval\":\"{reading.Seconds}s\""))
        + (reading.Revision == 0 ? "" : Invariant($",\"revision\":{reading.Revision}"))
        + (reading.Estimated ? ",\"quality\":\"estimated\"}" : "}");

    public static BandMessage Estimate(
        Survey survey,
        IEnumerable<Reading> readings,
        DateTime? end = null,
        int domain = 0,
        IEnumerable<Reference>? references = null)
    {
        ReadOnlyMemory<Reading> sorted = readings.OrderBy(reading => reading.Start).ToArray();
        var window = FileWindow.Roll(
            survey, [sorted], end is { } time ? survey.Grid.SlotOf(time) : null, references: references);
        return FileResult.View(survey, window).Domains[domain].Band;
    }

    /// <summary>Meter 0's value in each slot where it has one, once the judge has had its say.</summary>
    public static List<(long Slot, double Value)> Settled(Survey survey, Reading[] readings)
    {
        var values = new List<(long Slot, double Value)>();
        FileWindow.Settle(survey, [readings], (ledger, slot) =>
            values.Add((slot - survey.Grid.SlotOf(Epoch), ledger.Judge.At(slot.Number)[0])));
        return values.FindAll(row => !double.IsNaN(row.Value));
    }

    /// <summary>A band's JSON without what a stream and a file may differ in. Equal texts mean equal bits.</summary>
    public static string Content(BandMessage? band) =>
        band is null
            ? "no band"
            : JsonSerializer.Serialize(band with { Revision = 0, Influential = null }, MessageJson.Default.BandMessage);

    public static void AssertRising(IEnumerable<long> revisions) =>
        Assert.All(revisions.Zip(revisions.Skip(1)), pair => Assert.True(
            pair.First < pair.Second, $"Revision {pair.Second} follows {pair.First}."));
}
